# Writes visits.json: a trial with dropout, and its mixed models by nlme. Run it in this folder.
library(nlme)
set.seed(1)
n <- 45
arm <- rep(0:1, c(20, 25))
baseline <- round(rnorm(n), 2)
y <- round(matrix(rnorm(3 * n), n) %*% chol(0.6^abs(outer(1:3, 1:3, "-"))) + 0.5 * baseline + 0.4 * arm, 2)
y[col(y) > sample(1:3, n, TRUE, c(0.15, 0.2, 0.65))] <- NA
long <- na.omit(data.frame(id = 1:n, arm, baseline, y = c(y), visit = factor(c(col(y))), t = c(col(y))))
fit <- function(formula) {
  model <- gls(formula, long, corSymm(form = ~ t | id), varIdent(form = ~ 1 | visit),
               control = glsControl(opt = "optim", msTol = 1e-15, msMaxIter = 5000))
  effects <- grep(":arm", names(coef(model)))
  figures <- function(w) c(sum(w * coef(model)[effects]), sqrt(w %*% vcov(model)[effects, effects] %*% w))
  c(figures(c(0, 0, 1)), figures(rep(1 / 3, 3)))
}
listed <- function(x) paste0("[", paste(ifelse(is.na(x), "null", signif(x, 8)), collapse = ", "), "]")
columns <- list(arm = arm, baseline = baseline, y1 = y[, 1], y2 = y[, 2], y3 = y[, 3],
                plain = fit(y ~ 0 + visit + visit:arm),
                adjusted = fit(y ~ 0 + visit + visit:arm + visit:baseline))
writeLines(c("{", paste0(' "', names(columns), '": ', sapply(columns, listed), collapse = ",\n"), "}"), "visits.json")
