# Writes a small invented trial as a SAS transport file, with R's haven: Rscript sas.R
trial <- data.frame(
  USUBJID = sprintf("S%02d", 1:10), TRTP = rep(c("Placebo", "Drug"), each = 5),
  AVAL = c(2, 6.5, 1, 9, 0, 3, 5, 4, 11, 12.25), CNSR = c(0, 0, 1, 0, 0, 0, 1, 0, 0, 1))
haven::write_xpt(trial, "adtte.xpt", version = 5)
