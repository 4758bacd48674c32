# Installs what .ci/run needs: from Debian's built packages when root, and the rest from CRAN.
# Then CRAN's current release of each package in DESCRIPTION, into a library of its own.

source(file.path("tools", "setup.R"))

declared <- declared_packages(".", c("Imports", "LinkingTo", "Suggests"))
packages <- c(declared, any_version(c("lintr", "pkgload")))
programs <- c("pandoc", "qpdf", "clang-format", "clang-tidy")
missing_programs <- function() programs[!nzchar(Sys.which(programs))]

debian_names <- c(sprintf("r-cran-%s", tolower(missing_packages(packages))), missing_programs())
can_use_apt <- nzchar(Sys.which("apt-get")) && Sys.info()[["effective_user"]] == "root"
if (length(debian_names) > 0 && can_use_apt) {
  Sys.setenv(DEBIAN_FRONTEND = "noninteractive", LC_ALL = "C.UTF-8")
  system2("apt-get", c("update", "-qq"))
  is_offered <- function(name) {
    any(grepl("Candidate: [0-9]", system2("apt-cache", c("policy", name), stdout = TRUE)))
  }
  offered <- Filter(is_offered, c(debian_names, "fonts-dejavu-core"))
  system2("apt-get", c("install", "-y", "-qq", "--no-install-recommends", offered))
}

install_missing(packages)
if (length(missing_programs()) > 0) {
  stop("Install these programs first: ", toString(missing_programs()), ".", call. = FALSE)
}

# tools/test.R takes from CRAN whatever a new machine lacks, and that has only R's own packages and
# testthat.
with_machine <- c(rownames(utils::installed.packages(priority = "high")), "testthat")
wanted <- setdiff(names(declared), with_machine)
offered <- utils::available.packages(repos = cran_repositories())[, "Version"]
if (!all(wanted %in% names(offered))) {
  stop("CRAN has no ", toString(setdiff(wanted, names(offered))), " for this R.", call. = FALSE)
}
current <- Sys.getenv("VSBT_CRAN_LIBRARY")
dir.create(current, recursive = TRUE, showWarnings = FALSE)
stopifnot(file.access(current, mode = 2) == 0)
use_library(current)
install_missing(offered[wanted])
