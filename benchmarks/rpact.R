# Prints rpact's version, then its best seconds per trial at one and at three looks, for bounds and for a size.
suppressMessages(library(rpact))

survival <- c(0.765, 0.516, 0.340, 0.221, 0.161, 0.130, 0.112, 0.100, 0.090, 0.082)
trials <- 3000

best <- function(work) min(replicate(4, system.time(work())[["elapsed"]]))

per_trial <- function(design, events) {
  best(function() {
    getSimulationSurvival(
      design, piecewiseSurvivalTime = 0:9, lambda2 = -diff(log(c(1, survival))), hazardRatio = 0.75,
      accrualTime = c(0, 5), maxNumberOfSubjects = 600, plannedEvents = events,
      directionUpper = FALSE, maxNumberOfIterations = trials, seed = 1)
  }) / trials
}

cat(
  as.character(packageVersion("rpact")),
  per_trial(getDesignGroupSequential(kMax = 1), 510),
  per_trial(getDesignGroupSequential(kMax = 3, typeOfDesign = "asOF"), c(170, 340, 510)),
  best(function() {
    getDesignCharacteristics(getDesignGroupSequential(
      kMax = 5, typeOfDesign = "asHSD", gammaA = -4, typeBetaSpending = "bsHSD", gammaB = -2, beta = 0.1))
  }),
  best(function() {
    design <- getDesignGroupSequential(
      informationRates = c(0.5, 0.75, 1), typeOfDesign = "asOF", typeBetaSpending = "bsHSD", gammaB = -2, beta = 0.1)
    getSampleSizeSurvival(design, median2 = 14, hazardRatio = 0.75, accrualTime = c(0, 24), followUpTime = 18)
  }), "\n")
