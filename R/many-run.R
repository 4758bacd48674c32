# Running tasks in chunks, on whatever workers the user's `future::plan()` provides.

#' @param tasks List from `split_series()`.
#' @param arguments Named list: the arguments for `vsbt()` that all tasks share.
#' @param progress Flag: whether to show a bar.
#' @return List like `tasks`, of what `fit_task()` returns.
#' @noRd
run_tasks <- function(tasks, arguments, progress) {
  has_future <- requireNamespace("future", quietly = TRUE)
  chunks <- deal_tasks(tasks, if (has_future) future::nbrOfWorkers() else 1, progress)
  report <- NULL
  if (progress) {
    bar <- cli::cli_progress_bar("Fitting series", total = length(tasks), auto_terminate = FALSE)
    report <- function(done) cli::cli_progress_update(id = bar, set = sum(lengths(chunks[done])))
  }
  run <- if (has_future) run_in_futures else run_in_turn
  results <- run(lapply(chunks, function(chunk) tasks[chunk]), arguments, report)
  unlist(results, recursive = FALSE)[order(unlist(chunks))]
}

#' Deal tasks out like cards, longest first, so that chunks take equally long
#'
#' Starting a future costs as much as many fits, so each worker gets one chunk, or a
#' few if there is a progress bar to move.
#'
#' @param workers Number, `Inf` under a job scheduler.
#' @return List of places in `tasks`.
#' @noRd
deal_tasks <- function(tasks, workers, progress) {
  if (!is.finite(workers)) workers <- 100
  rounds <- if (progress) ceiling(min(max(length(tasks) / 200, 5), 20) / workers) else 1
  count <- workers * rounds
  longest_first <- order(-vapply(tasks, function(task) NROW(task$x), 0))
  unname(split(longest_first, rep_len(seq_len(count), length(tasks))))
}

#' @param chunks List of lists of tasks.
#' @param report `NULL`, or a function of the places of the chunks that are done.
#' @return List with the results of each chunk.
#' @noRd
run_in_turn <- function(chunks, arguments, report) {
  lapply(seq_along(chunks), function(chunk) {
    if (!is.null(report)) on.exit(report(seq_len(chunk)))
    fit_tasks(chunks[[chunk]], arguments)
  })
}

run_in_futures <- function(chunks, arguments, report) {
  # The limit guards against exporting data by accident; here the data is the point.
  old <- options(future.globals.maxSize = getOption("future.globals.maxSize", Inf))
  on.exit(options(old))
  futures <- list()
  done <- logical(length(chunks))
  # Polling takes time from the workers, so it is done only for a progress bar.
  poll <- function() {
    open <- which(!done[seq_along(futures)])
    done[open] <<- vapply(futures[open], future::resolved, NA)
    report(which(done))
  }
  for (chunk in chunks) {
    # This waits for a free worker. Naming the globals saves a search through the data.
    futures[[length(futures) + 1]] <- future::future(
      quote(work(tasks, arguments)),
      substitute = FALSE, envir = baseenv(), packages = "vsbt",
      globals = list(work = fit_tasks, tasks = chunk, arguments = arguments)
    )
    if (!is.null(report)) poll()
  }
  while (!is.null(report) && !all(done)) {
    Sys.sleep(0.05)
    poll()
  }
  lapply(futures, future::value)
}

fit_tasks <- function(tasks, arguments) {
  Map(fit_task, tasks, names(tasks), MoreArgs = list(arguments = arguments))
}

#' Fit one series, keeping what it signals for the main process to report
#' @param name String: the name of the series.
#' @return List of `fit` or `error` (a condition), and `notes`: its warnings and messages.
#' @noRd
fit_task <- function(task, name, arguments) {
  notes <- list()
  keep <- function(condition) {
    notes[[length(notes) + 1]] <<- bare_condition(condition)
    tryInvokeRestart(if (inherits(condition, "warning")) "muffleWarning" else "muffleMessage")
  }
  arguments[names(task)] <- task
  # The call holds names, not values, or each fit would store its data twice.
  symbols <- lapply(stats::setNames(nm = c("x", setdiff(names(arguments), "x"))), as.name)
  result <- tryCatch(
    withCallingHandlers(
      list(fit = eval(as.call(c(quote(vsbt), symbols)), arguments, environment(vsbt))),
      warning = keep, message = keep
    ),
    error = function(condition) list(error = bare_condition(condition))
  )
  if (!is.null(result$fit) && !is.data.frame(task$x)) result$fit$series$name <- name
  c(result, list(notes = notes))
}

#' A condition without its call or backtrace, which can hold whole environments
#' @noRd
bare_condition <- function(condition) {
  structure(
    list(message = trimws(conditionMessage(condition)), call = NULL),
    class = grep("^vsbt_|^(error|warning|message|condition)$", class(condition), value = TRUE)
  )
}
