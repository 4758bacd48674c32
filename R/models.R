#' What print() says of doubt between models, and of a likely change that is not reported
#' @return Character: sentences, or none.
#' @noRd
describe_doubt <- function(fit) character()
