# Writes the made-up trial of files/trial.csv.gz in more of R's forms: Rscript workspaces.R
library(bit64)
plain <- read.csv("files/trial.csv.gz")
trial <- within(plain, {
  id <- as.integer64("9007199254740992") + seq_along(time)  # closer than doubles can be
  time64 <- as.integer64(round(10 * time))
  arm64 <- as.integer64(arm == "Drug")
  lost64 <- replace(time64, 2:3, as.integer64(c(NA, -1)))
  arm_or_na <- addNA(factor(arm))
  lost_arm <- addNA(factor(replace(arm, 2, NA), ordered = TRUE))
  time_factor <- factor(as.character(10 * time))
  event_factor <- factor(event)
  event_haven <- haven::labelled(event + 1, c("0" = 1, "1" = 2))
  event_text <- haven::labelled(as.character(event + 1), c("0" = "1", "1" = "2"))
  event_spss <- structure(event + 1, value.labels = c("1" = "2", "0" = "1"))
  event_stata <- event + 1L
})
# As foreign::read.dta(convert.factors = FALSE) leaves Stata's labels.
attr(trial, "val.labels") <- ifelse(names(trial) == "event_stata", "encoded", "")
attr(trial, "label.table") <- list(encoded = c("0" = 1L, "1" = 2L))
fit <- lm(time ~ arm, plain)
helper <- function(x) x + 1
early <- plain[1:20, ]
save(fit, helper, trial, file = "files/workspace.RData", compress = "xz")
trial$id <- seq_along(trial$id)  # As text, R keeps only 16 digits.
save(trial, file = "files/workspace-text.rda", ascii = TRUE, compress = "gzip")
save(plain, early, helper, file = "files/two-frames.rda", version = 2)
times <- plain$time
save(times, helper, file = "files/no-frame.rda")
