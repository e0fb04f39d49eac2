"""New Zealand's energy offers: one auction for each trading period."""

import pandas as pd

from ..._core.messages import Message
from .. import reasons
from ..parse.batch import Batch
from ..parse.layout import Column, Conventions, Layout
from .nz_periods import HALF_HOUR, TRADING_COLUMNS, ZONE, period_starts
from .tidy_offers import check_steps

_PLANT = ["time_utc", "node", "unit"]


def period_labels(starts: pd.Series) -> pd.Categorical:
    """Label trading periods like ``2022-01-05 TP07``, given their starts."""
    codes, distinct = pd.factorize(starts)
    local = pd.DatetimeIndex(distinct).tz_convert(ZONE)
    numbers = (local - local.normalize()) // HALF_HOUR + 1
    labels = [f"{day:%Y-%m-%d} TP{number:02}" for day, number in zip(local, numbers, strict=True)]
    return pd.Categorical.from_codes(codes, pd.Index(labels, dtype="str"))


def _tranches(batch: Batch) -> pd.DataFrame:
    energy = batch.matches("product_type", "Energy") & batch.matches("product_class", "Injection")
    batch.drop(~energy, Message("not-energy", "not an offer of energy"))
    batch.drop(~batch["is_latest"], reasons.OLD_VERSION)
    batch.require("bidder")
    check_steps(batch)
    optional = ("submission", "max_mw", "forecast_mw")
    numbers = batch.frame(**{name: batch[name] for name in optional if name in batch})
    numbers = numbers.reindex(columns=optional)
    return batch.frame(
        time_utc=period_starts(batch),
        **{name: batch[name] for name in ("bidder", "node", "unit", "tranche", "price", "mw")},
        submission=numbers["submission"],
        limit=numbers[["max_mw", "forecast_mw"]].min(axis=1),
    )


def _available_offers(tranches: pd.DataFrame, table: Conventions) -> pd.DataFrame:
    """Turn one file's tranches into offers, cut to what each plant can produce.

    Wind and solar farms offer their whole capacity, and give a forecast beside it. A tranche that
    was not sent again keeps an old forecast, so the plant's newest submission sets the limit.
    """
    rows = table.ledger.discard(tranches, tranches.duplicated(), reasons.REPEAT)
    twice = rows.duplicated([*_PLANT, "tranche"])
    if twice.any():
        cause = "this tranche is marked as the latest twice, with different values"
        raise table.error_at(rows.index[int(twice.argmax())], cause, "Download the file again")
    rows = rows.sort_values(["time_utc", "price"], kind="stable")
    plant = rows.groupby(_PLANT).ngroup()
    newest = rows["submission"].fillna(0).sort_values(kind="stable").index
    limit = rows["limit"].loc[newest].groupby(plant).transform("last").reindex(rows.index)
    room = limit - (rows["mw"].groupby(plant).cumsum() - rows["mw"])
    mw = rows["mw"].clip(upper=room.clip(lower=0).round(9))
    if (mw < rows["mw"]).any():
        table.ledger.note(
            "offers-cut", "Offers were cut to each plant's latest forecast or maximum output"
        )
    # A unit's code is unique only at its point of connection.
    unit = (rows["node"] + " " + rows["unit"]).str.strip()
    rows = rows.assign(auction=period_labels(rows["time_utc"]), unit=unit, mw=mw)
    return table.ledger.discard(rows, mw == 0, reasons.NO_MW)


def _text(header: str) -> Column:
    return Column("text", (header,))


_OFFERS = Layout(
    name="New Zealand offers",
    kind="offers",
    columns={
        **TRADING_COLUMNS,
        "bidder": _text("ParticipantCode"),
        "node": _text("PointOfConnection"),
        **{name: _text(name) for name in ("unit", "tranche", "product_type", "product_class")},
        "is_latest": Column("flag", ("IsLatestYesNo",)),
        "mw": Column("number", ("Megawatts",)),
        "price": Column("number", ("DollarsPerMegawattHour",)),
        "submission": Column("number", ("SubmissionOrder",), optional=True),
        "max_mw": Column("number", ("MaximumOutputMegawatts",), optional=True),
        "forecast_mw": Column("number", ("ForecastOfGenerationPotentialMegawatts",), optional=True),
    },
    tidy=_tranches,
    whole_file=_available_offers,
    market="nz",
    price_unit="$/MWh",
)

LAYOUTS = (_OFFERS,)
