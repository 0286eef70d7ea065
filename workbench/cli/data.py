"""`workbench analyze`, `forecast` and `capture`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from workbench.cli.progress import working
from workbench.cli.scenarios import AsJson
from workbench.core.errors import quoted, refusal
from workbench.core.plain import Keys


def _option(metavar: str, words: str) -> Any:
    return typer.Option(metavar=metavar, help=words)


DataFile = Annotated[
    Path,
    typer.Argument(
        metavar="DATA", help="Text, Excel, SAS, Stata, SPSS, R, Dataset-JSON or Parquet file."
    ),
]
Time = Annotated[str | None, _option("COL", "Time to the event or to censoring.")]
Start = Annotated[str | None, _option("COL", "In place of --time: the date of entry.")]
End = Annotated[str | None, _option("COL", "With --start: the date of the event or censoring.")]
DateOrder = Annotated[str | None, _option("dmy|mdy|ymd", "Where 04/01/2021 is ambiguous.")]
Arm = Annotated[str, _option("COL", "The arm.")]
Event = Annotated[str | None, _option("COL", "Event: 0/1, yes/no or true/false.")]
Censor = Annotated[str | None, _option("COL", "In place of --event, where 1 means censored.")]
EventValue = Annotated[
    list[str] | None, _option("VALUE", "A value that is an event, in any other coding.")
]
Control = Annotated[str | None, _option("VALUE", "The control arm.")]
Experimental = Annotated[str | None, _option("VALUE", "The other arm, if there are more than two.")]
Where = Annotated[list[str] | None, _option("COL=VALUE", "Keep only these rows.")]
Id = Annotated[list[str] | None, _option("COL", "The column that names a patient, or none.")]
SheetName = Annotated[str | None, _option("NAME", "An Excel sheet, or one of several data sets.")]
DecimalMark = Annotated[str | None, _option("MARK", "The decimal mark, where 1,814 is ambiguous.")]
DropInvalid = Annotated[
    bool,
    typer.Option("--drop-invalid", help="Leave out rows with a missing value or a negative time."),
]

_ACCRUAL_COMMENT = (
    "  # The data do not say how the next trial will recruit or how long it will run: edit these.\n"
)
_SIMULATION_COMMENT = """\
  # To size the trial for the combined test, by simulation:
  # tests: [combined, logrank]
"""


def analyze(
    data: DataFile,
    arm: Arm,
    time: Time = None,
    start: Start = None,
    end: End = None,
    event: Event = None,
    censor: Censor = None,
    event_value: EventValue = None,
    control: Control = None,
    experimental: Experimental = None,
    strata: Annotated[
        list[str] | None, _option("COL", "Stratify the log-rank tests and Cox model.")
    ] = None,
    tau: Annotated[
        str | None, _option("T", "RMST horizon; the shorter follow-up by default.")
    ] = None,
    milestone: Annotated[
        str | None, _option("T", "When survival is compared; tau by default.")
    ] = None,
    rho: Annotated[str, _option("X", "Fleming-Harrington weight on early events.")] = "0",
    gamma: Annotated[str, _option("X", "Fleming-Harrington weight on late events.")] = "1",
    modestly_weighted: Annotated[
        str | None, _option("T", "Add that test, with weights that grow until this time.")
    ] = None,
    sides: Annotated[str, _option("1|2", "One-sided or two-sided tests.")] = "2",
    direction: Annotated[
        str, _option("lower|upper", "Side of the hazard ratio, if one-sided.")
    ] = "lower",
    null_hazard_ratio: Annotated[str, _option("HR", "A margin for the log-rank test.")] = "1",
    level: Annotated[str, _option("X", "Level of the intervals.")] = "0.95",
    rmst_method: Annotated[
        str, _option("NAME", "In the combined test: kaplan-meier, pseudo-values or spline.")
    ] = "kaplan-meier",
    where: Where = None,
    id: Id = None,
    sheet: SheetName = None,
    decimal: DecimalMark = None,
    date_order: DateOrder = None,
    drop_invalid: DropInvalid = False,
    as_json: AsJson = False,
    out: Annotated[Path | None, _option("DIR", "Also write JSON, plots and a report.")] = None,
) -> None:
    """Run the survival tests on a real trial.

    \b
    Examples:
      workbench analyze trial.csv --time months --event died --arm group --tau 24
      workbench analyze adtte.xpt --time AVAL --censor CNSR --arm TRTP \\
          --where PARAMCD=OS --strata REGION
      workbench analyze trial.xlsx --start entry --end last_seen --event died --arm group
    """
    options = _options(locals())
    import workbench
    from workbench.cli import console
    from workbench.report.out.folder import Folder
    from workbench.trial_data.tables import analysis_blocks

    folder = Folder(out) if out else None
    with working("Reading and analysing"):
        analysis = workbench.analyze(data, **options)
    if as_json:
        console.show_json(analysis.to_dict())
    else:
        console.show(analysis_blocks(analysis._findings, with_warnings=False))
    console.warn(analysis._findings.warnings)
    if folder:
        from workbench.trial_data.report import write_analysis

        with working("Writing"):
            write_analysis(folder, data, analysis)


def forecast(
    data: DataFile,
    start: Annotated[str, _option("COL", "Entry: a date, or a number on one calendar.")],
    events: Annotated[list[str], _option("N", "A target; may be repeated.")],
    end: Annotated[str | None, _option("COL", "The event, or the last contact.")] = None,
    time: Annotated[str | None, _option("COL", "In place of --end; in days, beside dates.")] = None,
    event: Event = None,
    censor: Censor = None,
    event_value: EventValue = None,
    cutoff: Annotated[str | None, _option("DATE", "The day of the cut; else the latest.")] = None,
    n: Annotated[
        str | None,
        typer.Option("--n", metavar="N", help="The planned patients, if more are to come."),
    ] = None,
    accrual_rate: Annotated[
        str | None, _option("R", "Patients a month, or in a unit of time; else the recent rate.")
    ] = None,
    lost: Annotated[str | None, _option("COL", "Marks those who have left for good.")] = None,
    model: Annotated[
        str, _option("NAME", "exponential, weibull, piecewise, spline, or their average by fit.")
    ] = "average",
    level: Annotated[str, _option("X", "Level of the intervals.")] = "0.9",
    seed: Annotated[str, _option("N", "Of the simulated futures.")] = "1",
    where: Where = None,
    id: Id = None,
    sheet: SheetName = None,
    decimal: DecimalMark = None,
    date_order: DateOrder = None,
    drop_invalid: DropInvalid = False,
    as_json: AsJson = False,
    out: Annotated[Path | None, _option("DIR", "Also write JSON, plots and a report.")] = None,
) -> None:
    """Say when a running trial will have its events, from a blinded cut.

    \b
    Example:
      workbench forecast cut.csv --start RANDDT --end ADT --censor CNSR \\
          --cutoff 2026-09-30 --events 240 --events 416 --n 600
    """
    options = _options(locals())
    import workbench
    from workbench.cli import console
    from workbench.report.out.folder import Folder
    from workbench.trial_data.forecasting.report import forecast_blocks

    folder = Folder(out) if out else None
    with working("Reading and forecasting"):
        found = workbench.forecast(data, **options)
    if as_json:
        console.show_json(found.to_dict())
    else:
        console.show(forecast_blocks(found._findings, with_warnings=False))
    console.warn(found._findings.warnings)
    if folder:
        from workbench.trial_data.report import write_forecast

        with working("Writing"):
            write_forecast(folder, data, found)


def capture(
    data: DataFile,
    arm: Arm,
    time: Time = None,
    start: Start = None,
    end: End = None,
    event: Event = None,
    censor: Censor = None,
    event_value: EventValue = None,
    control: Control = None,
    experimental: Experimental = None,
    period: Annotated[
        str | None, _option("T", "Length of a period; about a tenth of follow-up by default.")
    ] = None,
    where: Where = None,
    id: Id = None,
    sheet: SheetName = None,
    decimal: DecimalMark = None,
    date_order: DateOrder = None,
    drop_invalid: DropInvalid = False,
) -> None:
    """Print a scenario with a real trial's survival curve and hazard ratios.

    \b
    Example:
      workbench capture last.csv --time years --event died --arm group > next.yaml
    """
    options = _options(locals())
    import yaml

    import workbench

    with working("Reading and fitting"):
        scenario = {"name": f"After {data.name}", **workbench.capture(data, **options)}
    text = yaml.safe_dump(scenario, sort_keys=False, allow_unicode=True, default_flow_style=None)
    before, key, after = text.rpartition("  accrual_duration:")
    print(before + _ACCRUAL_COMMENT + key + after + _SIMULATION_COMMENT, end="")


def _options(arguments: Keys) -> dict[str, Any]:
    """The command's options as the Python function takes them."""
    options = {
        key: value for key, value in arguments.items() if key not in ("data", "as_json", "out")
    }
    for condition in options["where"] or ():
        if "=" not in condition:
            raise refusal("--where", f"{quoted(condition)} must be COL=VALUE")
    options["where"] = dict(each.split("=", 1) for each in options["where"] or ())
    options["id"] = [] if options["id"] == ["none"] else options["id"] or None
    return options
