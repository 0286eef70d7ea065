# Writes a small invented trial with R's kinds of column: Rscript classes.R
days <- c(20, 65, 10, 90, 30, 50, 40, 110)
trial <- tibble::tibble(
  arm = factor(rep(c("Placebo", "Drug"), each = 4)),
  died = c(TRUE, TRUE, FALSE, TRUE, TRUE, FALSE, TRUE, TRUE),
  status = haven::labelled(1 - died, c(Dead = 0, Alive = 1)),
  described = structure(1 - died, label = "Status (0 = Dead, 1 = Alive)"),
  bare_labels = structure(1 - died, labels = c(Dead = 0, Alive = 1)),
  foreign_labels = structure(1 - died, value.labels = c(Alive = 1, Dead = 0)),
  days = as.integer(days), gap = as.difftime(days, units = "days"), lost = c(NA, 2:8),
  entry = as.Date("2021-03-01") + 1:8, last = entry + days,
  entry_time = as.POSIXct(paste(entry, "09:00"), tz = "Europe/Paris"),
  last_time = as.POSIXct(paste(last, "09:00"), tz = "Europe/Paris"),
  both = survival::Surv(days, died))
saveRDS(trial, "files/classes.rds", compress = "xz")
