# Segmentation covering and F1 of van den Burg & Williams (2020), written from the definitions.
# A change point is the 1-based index of the LAST observation before the change
# (numerically the same as TCPD's 0-based index of the first observation after it).
# `annotations` is a list with one integer vector per annotator (length 0 = no change).

# The benchmark drops predictions outside 1 .. n - 2, and duplicates, before scoring.
clean_cps <- function(cps, n) {
  cps <- as.integer(cps[!is.na(cps)])
  sort(unique(cps[cps >= 1L & cps <= n - 2L]))
}

cover_one <- function(truth, pred, n) {
  a <- sort(unique(c(0, truth, n)))
  b <- sort(unique(c(0, pred, n)))
  both <- pmax(outer(a[-1], b[-1], pmin) - outer(a[-length(a)], b[-length(b)], pmax), 0)
  jaccard <- both / (outer(diff(a), diff(b), "+") - both)
  sum(diff(a) * apply(jaccard, 1, max)) / n
}

covering <- function(annotations, cps, n) {
  mean(vapply(annotations, cover_one, 0, pred = clean_cps(cps, n), n = n))
}

# Each true point, in ascending order, uses up its nearest unused prediction (ties: the earlier).
n_matched <- function(truth, pred, margin) {
  pred <- sort(pred)
  hits <- 0L
  for (tau in sort(truth)) {
    d <- abs(pred - tau)
    if (length(d) && min(d) <= margin) {
      pred <- pred[-which.min(d)]
      hits <- hits + 1L
    }
  }
  hits
}

# The trivial change point 0 joins every set. Precision is against the union of the
# annotators; recall is the average over annotators.
f1_score <- function(annotations, cps, n, margin = 5) {
  truth <- lapply(annotations, function(x) unique(c(0L, x)))
  pred <- c(0L, clean_cps(cps, n))
  p <- n_matched(unique(unlist(truth)), pred, margin) / length(pred)
  r <- mean(vapply(truth, function(x) n_matched(x, pred, margin) / length(x), 0))
  2 * p * r / (p + r)
}

# F1 against known changes, without the trivial point: 0 when none of them is found.
detection_f1 <- function(truth, found, margin = 5) {
  2 * n_matched(truth, found, margin) / (length(truth) + length(found))
}

# For each change of one fit, whether `other` has one inside its bounds or within 3 rows of them.
has_partner <- function(changes, other) {
  findInterval(changes$upper + 3, other$index) > findInterval(changes$lower - 4, other$index)
}

read_annotations <- function(file) {
  a <- utils::read.csv(file)
  lapply(split(a, a$series), function(s) {
    lapply(split(s$index, s$annotator), function(x) x[!is.na(x)])
  })
}

# A labelled set of long series. Each has its values `x`, and `marks`, a list of one annotation.
read_labelled <- function(folder, set) {
  labels <- utils::read.csv(file.path(folder, "labels.csv"))
  labels <- labels[labels$set == set, ]
  marks <- split(labels$index, labels$series)
  Map(function(name, index) {
    x <- utils::read.csv(file.path(folder, set, paste0(name, ".csv.gz")))$value
    list(x = x, marks = list(index[!is.na(index)]))
  }, names(marks), marks)
}

# The same for a set with several columns and annotators, with the `margin` of each series.
read_columns <- function(folder, set, columns = TRUE) {
  labels <- utils::read.csv(file.path(folder, "labels-columns.csv"))
  labels <- labels[labels$set == set, ]
  lapply(split(labels, labels$series), function(own) {
    x <- as.matrix(utils::read.csv(file.path(folder, set, paste0(own$series[1], ".csv.gz"))))
    list(x = x[, columns], marks = split(own$index, own$annotator), margin = own$margin[1])
  })
}

# The short series in the same form, with the marks of each annotator. Only the complete ones, since
# most peers refuse missing values.
read_short <- function(folder) {
  annotations <- read_annotations(file.path(folder, "annotations.csv"))
  series <- Map(function(name, marks) {
    list(x = utils::read.csv(file.path(folder, "tcpd", paste0(name, ".csv")))$value, marks = marks)
  }, names(annotations), annotations)
  Filter(function(one) !anyNA(one$x), series)
}
