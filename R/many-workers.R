# Chunks of tasks on the workers of the future package.

#' As `run_in_turn()`, with a chunk under way on each worker
#' @noRd
run_in_futures <- function(chunks, arguments, report) {
  # The limit guards against exporting data by accident; here the data is the point.
  rlang::local_options(future.globals.maxSize = getOption("future.globals.maxSize", Inf))
  start <- function(tasks) tryCatch(start_future(tasks, arguments), FutureError = identity)
  workers <- min(future::nbrOfWorkers(), length(chunks))
  futures <- lapply(chunks[seq_len(workers)], start)
  results <- vector("list", length(chunks))
  for (place in seq_along(chunks)) {
    results[[place]] <- chunk_results(futures[[place]], chunks[[place]])
    report(length(chunks[[place]]))
    following <- place + workers
    if (following <= length(chunks)) futures[[following]] <- start(chunks[[following]])
  }
  results
}

#' Naming the globals saves a search through the data
#' @noRd
start_future <- function(tasks, arguments) {
  tasks <- lapply(tasks, pack_formula)
  packages <- unlist(lapply(tasks, attr, "packages"), use.names = FALSE)
  future::future(
    quote(work(tasks, arguments)),
    substitute = FALSE, envir = baseenv(), packages = unique(c("vsbt", packages)),
    globals = list(work = fit_on_worker, tasks = tasks, arguments = arguments)
  )
}

# The workers have the cores already.
fit_on_worker <- function(tasks, arguments) {
  rlang::local_options(vsbt.threads = 1)
  fit_tasks(tasks, arguments)
}

#' @param future A future, or the `FutureError` that kept it from starting.
#' @return List like `tasks`: their results, or a failure for each if their worker is lost.
#' @noRd
chunk_results <- function(future, tasks) {
  # Unlike `value()` alone, `resolve()` heeds a time limit while it waits.
  outcome <- tryCatch(
    if (inherits(future, "Future")) future::value(future::resolve(future)) else future,
    FutureError = identity
  )
  if (!inherits(outcome, "FutureError")) {
    return(outcome)
  }
  error <- new_condition("error", "worker", "Its worker died, or could not be reached.", c(
    "Lack of memory is the usual cause, and one series can take the others on its worker with it.",
    "Set `future::plan()` again, with fewer workers, and fit the series that failed.",
    paste("The future package said:", conditionMessage(outcome))
  ))
  lapply(tasks, function(task) list(error = error, notes = list()))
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
