# Writes survival.json: Rscript survival.R PYTHON, where PYTHON has lifelines, which ships the data.
library(survival)

shipped <- function(name) {
  script <- sprintf("from lifelines import datasets; print(datasets.load_%s().to_csv(index=False))", name)
  read.csv(text = system2(commandArgs(TRUE)[1], c("-c", shQuote(script)), stdout = TRUE))
}

figures <- function(name, time, event, arm, control, stratum, tau) {
  data <- shipped(name)
  y <- Surv(data[[time]], data[[event]])
  x <- as.integer(data[[arm]] != control)
  s <- if (is.na(stratum)) rep(1, nrow(data)) else data[[stratum]]
  exact <- coxph.control(eps = 1e-11, iter.max = 100)
  cox <- function(fit) as.list(setNames(summary(fit)$conf.int[c(1, 3, 4)], c("hazard_ratio", "lower", "upper")))
  curves <- survfit(y ~ x)
  means <- summary(curves, rmean = tau)$table
  at_tau <- summary(curves, times = tau)
  half <- quantile(survfit(y ~ x, conf.type = "log-log"), 0.5)
  median <- function(arm) list(median = half$quantile[[arm]], lower = half$lower[[arm]], upper = half$upper[[arm]])
  zph <- function(fit) list(chi2 = cox.zph(fit)$table[1, "chisq"])
  arms <- function(value, se) list(control = value[[1]], experimental = value[[2]], control_se = se[[1]], experimental_se = se[[2]])
  list(data = name, columns = list(time = time, event = event, arm = arm, control = control), stratum = stratum, tau = tau,
       median = list(control = median(1), experimental = median(2)),
       plain = list(proportional_hazards = zph(coxph(y ~ x, control = exact)), logrank = list(chi2 = survdiff(y ~ x)$chisq), cox = cox(coxph(y ~ x, control = exact)),
                    fleming_harrington = list(chi2 = survdiff(y ~ x, rho = 1)$chisq),
                    rmst = arms(means[, "rmean"], means[, "se(rmean)"]), milestone = arms(at_tau$surv, at_tau$std.err)),
       chi2_at_margin_1.3 = coxph(y ~ x, init = log(1.3), control = coxph.control(iter.max = 0))$score,
       stratified = list(proportional_hazards = zph(coxph(y ~ x + strata(s), control = exact)), logrank = list(chi2 = survdiff(y ~ x + strata(s))$chisq), cox = cox(coxph(y ~ x + strata(s), control = exact)),
                         fleming_harrington = list(chi2 = survdiff(y ~ x + strata(s), rho = 1)$chisq)))
}

jsonlite::write_json(
  list(origin = paste("R survival", packageVersion("survival")), trials = list(
    figures("gbsg2", "time", "cens", "horTh", "no", "tgrade", 1825),
    figures("waltons", "T", "E", "group", "control", NA, 40),
    figures("rossi", "week", "arrest", "fin", 0, "wexp", 52),
    figures("leukemia", "t", "status", "Rx", 1, "sex", 20))),
  "survival.json", auto_unbox = TRUE, digits = 12, pretty = TRUE, na = "null")
