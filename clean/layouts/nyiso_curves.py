"""Demand curves as NYISO publishes them: a reference price, a requirement and a zero crossing."""

import numpy as np
import pandas as pd

from ..._core.arrays import Floats
from .. import reasons
from ..parse.batch import Batch
from ..parse.cells.unread_columns import name_unread
from ..parse.header.columns import NYISO_PRICE
from ..parse.layout import Column, Layout
from ..parse.month_labels import month_labels
from ..text.numbers import parse_number
from .nyiso_results import locality_name
from .tidy_offers import refuse_negative

TEXTS = ("auction", "season", "locality")
_SEASONS = ("", "annual", "summer", "winter")
_NUMBERS = {  # each column's other headers
    "reference_price": ("ref_price_icap_usd_kw_month", "reference_price_icap", "ref_price"),
    "reference_price_ucap": ("ref_price_ucap_usd_kw_month",),
    "max_price": ("max_price_icap_usd_kw_month", "max_price_icap"),
    "max_price_ucap": ("max_price_ucap_usd_kw_month",),
    "requirement_mw": ("icap_requirement_mw", "requirement"),
    "ucap_requirement_mw": (),
    "peak_load_mw": ("peak_load", "peak_mw"),
    "net_cone_usd_kw_year": ("net_cone ($/kW-year)",),
    "price_cap": (),
    "committed_mw": (),
    "net_cone": (),
    "observed_price": (),
}
_SHARES = {  # each column's other headers, and the least value that must be a percentage
    "zero_crossing": (("zero_crossing_pct", "zero_crossing_point"), 10),
    "requirement_share": (("requirement_pct", "lcr", "lcr_pct"), 10),
    "derating": (("derating_pct", "derating_factor", "derating_factor_pct"), 1),
    "accreditation_factor": (
        ("accreditation_factor_pct", "peaking_plant_accreditation_factor", "caf"),
        2,
    ),
    "peaker_derating": (("peaker_derating_pct", "peaking_plant_derating"), 1),
}
COLUMNS = (*TEXTS, *_SHARES, *_NUMBERS)


def _parameters(batch: Batch) -> pd.DataFrame:
    name_unread(batch, warn=True)
    batch.drop(batch.matches("auction", "total"), reasons.TOTAL_BELOW)
    batch.require("auction", "zero_crossing")
    refuse_negative(batch, *_NUMBERS)
    rows = batch.frame(auction=month_labels(batch["auction"], batch), season="", locality="")
    if "season" in batch:
        remedy = "Write summer, winter or annual"
        batch.refuse(~batch.matches("season", *_SEASONS), "season", "{} is no season", remedy)
        rows["season"] = batch["season"].map(str.lower, na_action=None)
    if "locality" in batch:
        rows["locality"] = batch["locality"].map(locality_name, na_action=None)
    rows = rows.assign(
        **{name: _shares(batch, name) for name in _SHARES if name in batch},
        **{name: batch[name] for name in _NUMBERS if name in batch},
    ).reindex(columns=COLUMNS)
    batch.refuse(
        rows["zero_crossing"].to_numpy() <= 1,
        "zero_crossing",
        "with a zero crossing of {} the curve does not slope down",
        "Give it as a share of the requirement, such as 1.18 or 118%",
    )
    remedy = "Give a share such as 0.0559, or 5.59%"
    for name in ("derating", "peaker_derating"):
        batch.refuse(rows[name].to_numpy() >= 1, name, "{} leaves no capacity", remedy)
    factor = rows["accreditation_factor"].to_numpy()
    for faulty, cause, remedy in (
        ((factor == 0) | (factor > 1), "{} is not a factor above 0 and up to 1", "Write 64.9%"),
        (
            (factor > 0) & rows["peaker_derating"].isna().to_numpy(),
            "the factor {} comes without the peaking plant's derating",
            "Add peaker_derating; it is 0 if the factor includes it",
        ),
    ):
        batch.refuse(faulty, "accreditation_factor", cause, remedy)
    return rows


def _shares(batch: Batch, name: str) -> Floats:
    """Read 0.86, 86 and 86% alike."""
    labels = batch[name]
    texts = [text.removesuffix("%") for text in labels.categories]
    mark = batch.table.decimal_mark(texts) or "."
    parsed = [parse_number(text, mark) for text in texts]
    faulty = np.array([value is None or value < 0 for value in parsed])[labels.codes]
    batch.refuse(faulty, name, "{} is not a share", "Give a share such as 0.86, or 86%")
    values = np.array(parsed, dtype=np.float64)[labels.codes]
    percent = labels.categories.str.endswith("%")[labels.codes] | (values >= _SHARES[name][1])
    stated = batch.table.stated_unit(name)
    if name.endswith("derating") and (percent.any() or (stated and stated.name == "%")):
        cause = "{} could be a share or a percentage"
        batch.refuse(~percent & (values > 0), name, cause, "Write it with a % sign, as in 5.59%")
    return np.where(percent, values / 100, values).round(12)


def _unit_of(name: str) -> str:
    return {"mw": "MW", "year": "$/kW-year"}.get(name.rpartition("_")[2], NYISO_PRICE)


LAYOUTS = (
    Layout(
        name="NYISO demand-curve parameters",
        kind="parameters",
        columns={
            "auction": Column("text", ("auction", "month", "capability_period", "capability_year")),
            "season": Column("text", optional=True),
            "locality": Column("text", optional=True),
            **{
                name: Column("text", (name, *others), optional=name != "zero_crossing")
                for name, (others, _) in _SHARES.items()
            },
            **{
                name: Column("number", (name, *others), optional=True, unit=_unit_of(name))
                for name, others in _NUMBERS.items()
            },
        },
        tidy=_parameters,
        market="nyiso",
        price_unit=NYISO_PRICE,
    ),
)
