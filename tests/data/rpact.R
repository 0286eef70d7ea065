# Writes rpact.json: Rscript rpact.R
suppressMessages(library(rpact))

boundary <- function(design, call) {
  solved <- eval(parse(text = call))
  list(design = design, call = call, efficacy = solved$criticalValues,
       futility = I(solved$futilityBounds),
       information_ratio = getDesignCharacteristics(solved)$inflationFactor)
}
one_sided <- function(...) list(alpha = 0.025, sides = 1, power = 0.9, ...)
gs <- function(arguments) paste0("getDesignGroupSequential(alpha = 0.025, beta = 0.1, ", arguments, ")")
boundaries <- list(
  boundary(one_sided(looks = 5, efficacy = "obrien-fleming"), gs('kMax = 5, typeOfDesign = "OF"')),
  boundary(one_sided(looks = 4, efficacy = "wang-tsiatis(0.3)"), gs('kMax = 4, typeOfDesign = "WT", deltaWT = 0.3')),
  boundary(one_sided(looks = c(0.2, 0.7, 1), efficacy = "spend-pocock"), gs('informationRates = c(0.2, 0.7, 1), typeOfDesign = "asP"')),
  boundary(one_sided(looks = 5, efficacy = "hwang-shih-decani(-4)", futility = "hwang-shih-decani(-2)"),
           gs('kMax = 5, typeOfDesign = "asHSD", gammaA = -4, typeBetaSpending = "bsHSD", gammaB = -2')),
  boundary(one_sided(looks = 3, efficacy = "kim-demets(2)", futility = "kim-demets(3)", binding = TRUE),
           gs('kMax = 3, typeOfDesign = "asKD", gammaA = 2, typeBetaSpending = "bsKD", gammaB = 3, bindingFutility = TRUE')),
  boundary(one_sided(efficacy = list(spend = c(0.001, 0.01, 0.025))),
           gs('kMax = 3, typeOfDesign = "asUser", userAlphaSpending = c(0.001, 0.01, 0.025)')),
  boundary(one_sided(efficacy = "pocock", futility = list(z = c(0, 0.5)), binding = TRUE),
           gs('kMax = 3, typeOfDesign = "P", futilityBounds = c(0, 0.5), bindingFutility = TRUE'))
)

trial <- function(design, endpoint, bounds, arguments) {
  call <- paste0("getSimulationSurvival(", gs(bounds), ", ", arguments,
                 ", directionUpper = FALSE, maxNumberOfIterations = 40000, seed = 1)")
  simulated <- eval(parse(text = call))
  list(design = design, endpoint = c(method = "survival", endpoint), call = call, replicates = 40000,
       power = simulated$overallReject, efficacy = c(simulated$rejectPerStage),
       expected_events = simulated$expectedNumberOfEvents, expected_n = simulated$expectedNumberOfSubjects,
       expected_duration = simulated$studyDuration)
}
trials <- list(
  trial(one_sided(n = 400, looks = 3, efficacy = "spend-obrien-fleming"),
        list(control_median = 12, hazard_ratio = 0.7, accrual_duration = 24, events = 300),
        'kMax = 3, typeOfDesign = "asOF"',
        "lambda2 = log(2) / 12, hazardRatio = 0.7, accrualTime = c(0, 24), maxNumberOfSubjects = 400, plannedEvents = c(100, 200, 300)"),
  trial(one_sided(n = 450, allocation = 2, looks = 2, efficacy = "pocock", futility = list(z = I(0.3))),
        list(control_hazard = 0.1, hazard_ratio = 0.72, accrual_duration = 10, dropout_hazard = -log(0.9) / 12, events = 280),
        'kMax = 2, typeOfDesign = "P", futilityBounds = 0.3',
        "lambda2 = 0.1, hazardRatio = 0.72, accrualTime = c(0, 10), maxNumberOfSubjects = 450, allocation1 = 2, allocation2 = 1, dropoutRate1 = 0.1, dropoutRate2 = 0.1, dropoutTime = 12, plannedEvents = c(140, 280)"),
  trial(one_sided(looks = c(0.5, 0.75, 1), efficacy = "hwang-shih-decani(-2)"),
        list(control_hazard = 0.06, hazard_ratio = list("0" = 1, "3" = 0.6), accrual_rate = list("0" = 10, "6" = 30), accrual_duration = 18, events = 280),
        'informationRates = c(0.5, 0.75, 1), typeOfDesign = "asHSD", gammaA = -2',
        "piecewiseSurvivalTime = c(0, 3), lambda2 = c(0.06, 0.06), lambda1 = c(0.06, 0.036), accrualTime = c(0, 6, 18), accrualIntensity = c(10, 30), plannedEvents = c(140, 210, 280)"),
  trial(one_sided(n = 500, looks = 2, efficacy = "spend-pocock"),
        list(control_median = 8, hazard_ratio = 1, null_hazard_ratio = 1.35, accrual_duration = 12, events = 380),
        'kMax = 2, typeOfDesign = "asP"',
        "lambda2 = log(2) / 8, hazardRatio = 1, thetaH0 = 1.35, accrualTime = c(0, 12), maxNumberOfSubjects = 500, plannedEvents = c(190, 380)")
)

monitoring_call <- paste(
  'getFinalConfidenceInterval(getDesignGroupSequential(informationRates = c(0.4, 0.7, 1), typeOfDesign = "asOF"),',
  "getDataset(overallEvents = c(160, 280), overallLogRanks = c(1.5, 2.7), overallAllocationRatios = c(1, 1)))")
adjusted <- eval(parse(text = monitoring_call))
monitoring <- list(call = monitoring_call, estimate = adjusted$medianUnbiased, interval = adjusted$finalConfidenceInterval)

jsonlite::write_json(
  list(origin = paste("rpact", packageVersion("rpact")), boundaries = boundaries, trials = trials, monitoring = monitoring),
  "rpact.json", auto_unbox = TRUE, digits = 10, pretty = TRUE)
