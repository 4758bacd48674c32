# What the benchmarks share: options, seeded runs on all cores, and tables of results.
# Each measures the code of this checkout (see use_checkout() in tools/setup.R).

# Reads --name=value over `defaults`, loads vsbt and the scenarios, and returns the settings.
start_benchmark <- function(name, folder, defaults) {
  root <- dirname(dirname(folder))
  defaults$out <- file.path(root, "vignettes", "results")
  settings <- read_options(commandArgs(trailingOnly = TRUE), defaults)
  source(file.path(root, "tools", "setup.R"))
  source(file.path(folder, "scenarios.R"))
  source(file.path(folder, "metrics.R"))
  use_checkout(root)
  library(vsbt)
  # The peers have one thread, and the seeds take up the cores.
  options(width = 160, vsbt.threads = 1)
  c(settings, list(name = name, root = root, started = Sys.time()))
}

read_options <- function(arguments, defaults) {
  settings <- defaults
  for (argument in arguments) {
    name <- chartr("-", "_", sub("^--([^=]+)=.*", "\\1", argument))
    value <- NA
    if (name %in% names(defaults) && startsWith(argument, "--")) {
      value <- suppressWarnings(methods::as(sub("^[^=]*=", "", argument), class(defaults[[name]])))
    }
    if (is.na(value) || (is.numeric(value) && value < 1)) {
      usage <- paste0("--", chartr("_", "-", names(defaults)), "=", defaults, collapse = " ")
      stop("Cannot read ", argument, ". The options, at their defaults: ", usage, call. = FALSE)
    }
    settings[[name]] <- value
  }
  settings
}

# Installs the peers, and returns those that load.
available_peers <- function(packages) {
  install_missing(any_version(packages), optional = TRUE)
  Filter(function(package) requireNamespace(package, quietly = TRUE), packages)
}

# Binds the data frames that `run` returns for each job, using every core where R can fork.
parallel_rows <- function(jobs, run, batches = TRUE) {
  cores <- if (.Platform$OS.type == "unix") core_count() else 1
  rows <- parallel::mclapply(jobs, run, mc.cores = cores, mc.preschedule = batches)
  broken <- Filter(Negate(is.data.frame), rows)
  if (length(broken) > 0) stop("A worker failed. ", broken[[1]], call. = FALSE)
  do.call(rbind, c(unname(rows), make.row.names = FALSE))
}

# A row or more for each seed, from a function of no arguments that draws its own series.
seeded_rows <- function(count, run) {
  parallel_rows(seq_len(count), function(seed) {
    set.seed(seed)
    run()
  })
}

# Rows of the table of requirements. A value of NA was not measured.
requirement <- function(measure, value, lowest = -Inf, highest = Inf) {
  lowest <- rep_len(lowest, length(value))
  range <- ifelse(is.finite(lowest), paste("at least", lowest), paste("at most", highest))
  range <- ifelse(is.finite(lowest) & is.finite(highest), paste(lowest, "to", highest), range)
  result <- ifelse(value >= lowest & value <= highest, "met", "MISSED")
  result[is.na(value)] <- "not measured"
  data.frame(measure, value, required = range, result, row.names = NULL)
}

# Prints a table and writes it to <out>/<benchmark>-<part>.csv, which the vignette reads.
# The requirements are for whoever runs the benchmark, so they are only printed.
report <- function(settings, part, table) {
  fractional <- vapply(table, is.double, NA)
  table[fractional] <- lapply(table[fractional], signif, 4)
  cat("\n", settings$name, ": ", part, "\n", sep = "")
  print(format(table, scientific = FALSE, drop0trailing = TRUE), row.names = FALSE, right = FALSE)
  if (part == "requirements") {
    return(invisible())
  }
  dir.create(settings$out, recursive = TRUE, showWarnings = FALSE)
  file <- file.path(settings$out, paste0(settings$name, "-", part, ".csv"))
  utils::write.csv(table, file, row.names = FALSE)
}

# The value of a field in one of Linux's "name: value" files; NA on other systems.
system_field <- function(file, field) {
  lines <- if (file.exists(file)) readLines(file) else character(0)
  trimws(sub("^[^:]*:", "", grep(paste0("^", field), lines, value = TRUE)[1]))
}

# Records what the figures were measured with. `peers` are all that the run asked for.
report_machine <- function(settings, peers = character(0)) {
  version_of <- function(package) {
    if (isNamespaceLoaded(package)) getNamespaceVersion(package)[[1]] else "would not install"
  }
  configured <- system2(file.path(R.home("bin"), "R"), c("CMD", "config", "CXX17"), stdout = TRUE)
  facts <- c(
    processor = system_field("/proc/cpuinfo", "model name"),
    cores = parallel::detectCores(),
    system = paste(utils::osVersion, R.version$arch),
    compiler = system(paste(configured, "--version"), intern = TRUE)[1],
    R = format(getRversion()),
    vapply(c("vsbt", peers), version_of, ""),
    unlist(Filter(is.numeric, settings)),
    date = format(Sys.Date()),
    minutes = round(as.numeric(difftime(Sys.time(), settings$started, units = "mins")), 1)
  )
  report(settings, "machine", data.frame(fact = names(facts), value = unname(facts)))
}
