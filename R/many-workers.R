# Chunks of tasks on the workers of the future package, which may die.

#' As `run_in_turn()`. A chunk whose worker dies is run again in pieces, until the task that
#' kills it is alone.
#' @noRd
run_in_futures <- function(chunks, arguments, report) {
  # The limit guards against exporting data by accident; here the data is the point.
  old <- options(future.globals.maxSize = getOption("future.globals.maxSize", Inf))
  on.exit(options(old))
  tasks <- lapply(unlist(chunks, recursive = FALSE), pack_formula)
  owner <- rep(seq_along(chunks), lengths(chunks))
  results <- stats::setNames(vector("list", length(tasks)), names(tasks))
  pending <- unname(split(seq_along(tasks), owner))
  idle_rounds <- 0
  while (length(pending) > 0) {
    outcomes <- run_round(lapply(pending, function(places) tasks[places]), arguments, report)
    started <- seq_along(pending) <= length(outcomes)
    died <- vapply(outcomes, inherits, NA, "FutureError")
    if (any(died) || !all(started)) restart_workers()
    for (chunk in which(!died)) results[pending[[chunk]]] <- outcomes[[chunk]]
    lost <- pending[which(died)]
    results[unlist(lost[lengths(lost) == 1])] <- list(lost_task("Its worker died."))
    pending <- c(pending[!started], unlist(lapply(lost[lengths(lost) > 1], pieces), FALSE))
    idle_rounds <- if (any(started)) 0 else idle_rounds + 1
    if (idle_rounds == 2) {
      results[unlist(pending)] <- list(lost_task("No worker is left to fit it."))
      break
    }
  }
  unname(split(results, owner))
}

#' Eight pieces, since each further death costs a restart of the workers
#' @noRd
pieces <- function(places) unname(split(places, seq_along(places) %% 8))

lost_task <- function(cause) {
  cure <- "Lack of memory is the usual cause: use fewer workers, or fit this series alone."
  list(error = new_condition("error", "worker", cause, cure), notes = list())
}

#' Start chunks until one cannot be started, and wait for those that were
#' @return List for the first so many chunks: the results of each, or a `FutureError`.
#' @noRd
run_round <- function(chunks, arguments, report) {
  futures <- list()
  outcomes <- list()
  for (chunk in chunks) {
    future <- catch_death(start_future(chunk, arguments))
    if (inherits(future, "FutureError")) break
    futures <- c(futures, list(future))
    outcomes <- c(outcomes, list(NULL))
    # Polling delays the next start, so here it is done only for a progress bar.
    if (!is.null(report)) outcomes <- poll_futures(futures, outcomes, report)
  }
  # A time limit would go unnoticed in a blocking wait.
  while (any(vapply(outcomes, is.null, NA))) {
    Sys.sleep(0.02)
    outcomes <- poll_futures(futures, outcomes, report)
  }
  outcomes
}

#' @param outcomes List like `futures`, `NULL` for those that were still running.
#' @return `outcomes`, with those that have ended since.
#' @noRd
poll_futures <- function(futures, outcomes, report) {
  for (chunk in which(vapply(outcomes, is.null, NA))) {
    if (isFALSE(catch_death(future::resolved(futures[[chunk]])))) next
    outcome <- catch_death(future::value(futures[[chunk]]))
    if (!is.null(report) && !inherits(outcome, "FutureError")) report(length(outcome))
    outcomes[[chunk]] <- outcome
  }
  outcomes
}

#' This waits for a free worker. Naming the globals saves a search through the data.
#' @noRd
start_future <- function(tasks, arguments) {
  packages <- unlist(lapply(tasks, attr, "packages"), use.names = FALSE)
  future::future(
    quote(work(tasks, arguments)),
    substitute = FALSE, envir = baseenv(), packages = unique(c("vsbt", packages)),
    globals = list(work = fit_tasks, tasks = tasks, arguments = arguments)
  )
}

#' A time limit that falls while future reads from a worker looks like a death, and spoils it too
#' @noRd
catch_death <- function(code) {
  tryCatch(code, FutureError = function(error) {
    withCallingHandlers(stop_at_time_limit(error), error = function(limit) restart_workers())
    error
  })
}

#' A cluster with a dead worker refuses further work until its plan is set anew
#' @noRd
restart_workers <- function() {
  if (inherits(future::plan(), "cluster")) {
    plans <- future::plan("list")
    future::plan("sequential")
    catch_death(future::plan(plans))
  }
}

#' Give a formula an environment that holds just what it uses: the global one is never sent
#' @return The task, with the `packages` that its formula needs as an attribute.
#' @noRd
pack_formula <- function(task) {
  if (!inherits(task$x, "formula")) {
    return(task)
  }
  sides <- as.call(c(quote(list), as.list(task$x)[-1]))
  used <- future::getGlobalsAndPackages(sides, envir = environment(task$x) %||% globalenv())
  home <- new.env(parent = globalenv())
  for (name in names(used$globals)) {
    value <- used$globals[[name]]
    if (is.function(value) && identical(environment(value), globalenv())) environment(value) <- home
    assign(name, value, home)
  }
  environment(task$x) <- home
  structure(task, packages = used$packages)
}
