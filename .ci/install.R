# Installs what .ci/run needs: from Debian's built packages when root, and the rest from CRAN.

source(file.path("tools", "setup.R"))

packages <- c(
  declared_packages(".", c("Imports", "LinkingTo", "Suggests")),
  any_version(c("lintr", "pkgload"))
)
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
