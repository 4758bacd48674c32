# Installs vsbt and what it needs, without root. Sourced by the other scripts in tools/.
#
# Only base R is used here, and no package is loaded: CRAN's current releases often need a newer
# rlang, cli or vctrs than the machine has, and a namespace once loaded cannot be replaced.

# The first library that can be written to, or else the user's own, created if need be.
writable_library <- function() {
  if (file.access(.libPaths()[1], mode = 2) != 0) {
    personal <- strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep, fixed = TRUE)[[1]][1]
    dir.create(personal, recursive = TRUE, showWarnings = FALSE)
    if (file.access(personal, mode = 2) != 0) {
      stop("No R library can be written to. Set R_LIBS_USER to a folder of yours.", call. = FALSE)
    }
    use_library(personal)
  }
  .libPaths()[1]
}

# Puts a library first, for this process and for those it starts.
use_library <- function(path) {
  .libPaths(c(path, .libPaths()))
  Sys.setenv(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep))
}

# The packages that `fields` of DESCRIPTION name: their lowest versions, named by package.
declared_packages <- function(root, fields) {
  text <- read.dcf(file.path(root, "DESCRIPTION"), fields)
  entries <- trimws(unlist(strsplit(text[!is.na(text)], ",")))
  lowest <- ifelse(grepl(">=", entries), gsub(".*>=|[[:space:])]", "", entries), "0.0")
  stats::setNames(lowest, sub("[[:space:](].*", "", entries))
}

any_version <- function(packages) stats::setNames(rep("0.0", length(packages)), packages)

missing_packages <- function(wanted) {
  is_present <- function(package, lowest) {
    nzchar(system.file(package = package)) && utils::packageVersion(package) >= lowest
  }
  unique(names(wanted)[!as.logical(Map(is_present, names(wanted), wanted))])
}

core_count <- function() min(8, max(1, parallel::detectCores(), na.rm = TRUE))

# The user's repositories; where none is set, the first of R's own list of mirrors.
cran_repositories <- function() {
  repositories <- getOption("repos")
  unset <- repositories == "@CRAN@"
  if (any(unset)) repositories[unset] <- utils::getCRANmirrors(local.only = TRUE)$URL[1]
  repositories
}

# Installs those of `wanted` that are absent or too old, and returns the names of any that failed.
install_missing <- function(wanted, optional = FALSE) {
  target <- writable_library()
  absent <- missing_packages(wanted)
  if (length(absent) > 0) {
    message("Installing from CRAN into ", target, ": ", toString(absent))
    utils::install.packages(absent, target, repos = cran_repositories(), Ncpus = core_count())
  }
  failed <- missing_packages(wanted)
  if (length(failed) > 0) {
    report <- paste0("Could not install ", toString(failed), " (the reason is printed above).")
    if (!optional) stop(report, call. = FALSE)
    message(report, " Going on without.")
  }
  invisible(failed)
}

# A test skips without its optional package. rmarkdown is slow to build and idle without pandoc.
install_test_packages <- function(root) {
  suggested <- declared_packages(root, "Suggests")
  essential <- names(suggested) %in% c("testthat", "withr")
  idle <- names(suggested) == "rmarkdown" & !nzchar(Sys.which("pandoc"))
  install_missing(c(declared_packages(root, c("Imports", "LinkingTo")), suggested[essential]))
  install_missing(suggested[!essential & !idle], optional = TRUE)
}

# Compiles a copy of the sources, so that the checkout stays clean and no stale object is linked.
install_vsbt <- function(root, target = writable_library(), flags = NULL) {
  install_missing(declared_packages(root, c("Imports", "LinkingTo")))
  copy <- file.path(tempfile("source"), "vsbt")
  dir.create(copy, recursive = TRUE)
  parts <- file.path(root, c("DESCRIPTION", "NAMESPACE", "LICENSE", "R", "src", "man", "inst"))
  file.copy(parts, copy, recursive = TRUE, copy.mode = FALSE)
  if (!nzchar(Sys.getenv("MAKEFLAGS"))) Sys.setenv(MAKEFLAGS = paste0("-j", core_count()))
  message("Compiling vsbt into ", target)
  log <- tempfile("install")
  arguments <- c("CMD", "INSTALL", "--preclean", flags, "-l", shQuote(target), shQuote(copy))
  if (system2(file.path(R.home("bin"), "R"), arguments, stdout = log, stderr = log) != 0) {
    message(paste(readLines(log), collapse = "\n"))
    stop("vsbt did not install. It needs a C++17 compiler and make.", call. = FALSE)
  }
}

# Makes library(vsbt) load the code of this checkout, compiled into a temporary library.
# If VSBT_LIBRARY names a library, the vsbt in it is used and nothing is compiled.
use_checkout <- function(root) {
  path <- Sys.getenv("VSBT_LIBRARY")
  if (!nzchar(path)) {
    path <- tempfile("library")
    dir.create(path)
    install_vsbt(root, path)
  }
  if (!dir.exists(file.path(path, "vsbt"))) stop("There is no vsbt in ", path, ".", call. = FALSE)
  use_library(path)
}
