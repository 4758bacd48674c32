# Checks that only the files that own a field of a fit read it, and that R defines no name twice.

door <- "migrate.*"
owners <- list(
  result = c("model-(result|season|noise|fit|engine-holes)", door),
  variational = c("model-(probability|fit|engine-holes)", door),
  format_version = c("model-fit", "watch-saved", door)
)

files <- list.files("R", "[.]R$", full.names = TRUE)
problems <- character()
defined <- character()
for (file in files) {
  code <- parse(file, keep.source = TRUE)
  tokens <- utils::getParseData(code)
  tokens <- tokens[tokens$terminal & tokens$token != "COMMENT", ]
  is_field <- c(FALSE, utils::head(tokens$text, -1) %in% c("$", "[[", "["))
  name <- gsub("\"", "", tokens$text)
  for (field in names(owners)) {
    pattern <- sprintf("^(%s)[.]R$", paste(owners[[field]], collapse = "|"))
    lines <- tokens$line1[is_field & name == field & !grepl(pattern, basename(file))]
    problems <- c(problems, sprintf("%s:%d reads `%s`, which it does not own.", file, lines, field))
  }
  is_definition <- vapply(code, function(one) is.call(one) && identical(one[[1]], quote(`<-`)), NA)
  defined <- c(defined, vapply(code[is_definition], function(one) deparse(one[[2]]), ""))
}
problems <- c(problems, sprintf("R defines `%s` twice.", defined[duplicated(defined)]))
writeLines(problems)
quit(status = as.integer(length(problems) > 0))
