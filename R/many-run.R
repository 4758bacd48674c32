# Running tasks in chunks, on whatever workers the user's `future::plan()` provides.

#' @param tasks List from `split_series()`.
#' @param arguments Named list: the arguments for `vsbt()` that all tasks share.
#' @param progress Flag: whether to show a bar.
#' @return List like `tasks`, of what `fit_task()` returns.
#' @noRd
run_tasks <- function(tasks, arguments, progress) {
  # `requireNamespace()` would swallow a time limit that falls while it loads.
  has_workers <- nzchar(system.file(package = "future")) && !inherits(future::plan(), "sequential")
  chunks <- deal_tasks(tasks, if (has_workers) future::nbrOfWorkers() else 1, progress)
  report <- function(count) NULL
  if (progress) {
    bar <- cli::cli_progress_bar("Fitting series", total = length(tasks), auto_terminate = FALSE)
    report <- function(count) cli::cli_progress_update(id = bar, inc = count)
  }
  run <- if (has_workers) run_in_futures else run_in_turn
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
#' @param report Function of the number of tasks that have just been done.
#' @return List with the results of each chunk.
#' @noRd
run_in_turn <- function(chunks, arguments, report) {
  lapply(chunks, function(chunk) {
    results <- fit_tasks(chunk, arguments)
    report(length(chunk))
    results
  })
}

fit_tasks <- function(tasks, arguments) {
  Map(fit_task, tasks, names(tasks), MoreArgs = list(arguments = arguments))
}

#' Runs `code`, keeping what it signals, to be reported with that of the other series
#' @return List of its `value` or its `error` (a condition), and `notes`: its warnings and messages.
#' @noRd
with_notes <- function(code) {
  notes <- list()
  keep <- function(condition) {
    notes[[length(notes) + 1]] <<- bare_condition(condition)
    tryInvokeRestart(if (inherits(condition, "warning")) "muffleWarning" else "muffleMessage")
  }
  result <- tryCatch(
    withCallingHandlers(list(value = code), warning = keep, message = keep),
    error = function(condition) {
      stop_at_time_limit(condition)
      list(error = bare_condition(condition))
    }
  )
  c(result, list(notes = notes))
}

#' @param name String: the name of the series.
#' @return List from `with_notes()`, whose `value` is the fit.
#' @noRd
fit_task <- function(task, name, arguments) {
  arguments[names(task)] <- task
  # The call holds names, not values, or each fit would store its data twice.
  given <- c("x", setdiff(names(arguments), "x"))
  held <- stats::setNames(arguments[given], paste0(given, held_suffix))
  symbols <- stats::setNames(lapply(names(held), as.name), given)
  result <- with_notes(eval(as.call(c(quote(vsbt), symbols)), held, environment(vsbt)))
  has_own_name <- inherits(task$x, c("data.frame", "vsbt_series"))
  if (length(result$value$series$name) == 1 && !has_own_name) {
    result$value$series <- renamed_series(result$value$series, name)
  }
  result
}

# Marks the names in such a call, so that `update()` never takes a user's `x` for the series.
held_suffix <- " in vsbt_many()"

#' Raise a time limit again, which is no fault of the series that it falls on
#'
#' R lifts the limit once it is reached, and gives the error no class, so only its words tell it.
#' @noRd
stop_at_time_limit <- function(condition) {
  kinds <- c("elapsed", "CPU", "session elapsed", "session CPU")
  messages <- sprintf("reached %s time limit", kinds)
  for (message in c(gettext(messages, domain = "R"), messages)) {
    if (grepl(message, conditionMessage(condition), fixed = TRUE, useBytes = TRUE)) {
      stop(simpleError(message))
    }
  }
}

#' A condition without its call or backtrace, which can hold whole environments
#' @noRd
bare_condition <- function(condition) {
  structure(
    list(message = trimws(conditionMessage(condition)), call = NULL),
    class = grep("^vsbt_|^(error|warning|message|condition)$", class(condition), value = TRUE)
  )
}
