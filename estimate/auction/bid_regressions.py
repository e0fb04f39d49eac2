"""The best-response regressions: equations 7 and 8 and appendix B, and their modern variants."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Literal, TypeAlias, get_args

import pandas as pd

from ..._core.bootstrap import check_draws
from ..._core.checks import check_choice
from ..._core.display import Displayable
from ..._core.messages import Message
from ...errors import ParameterError
from ...solve.auction import AuctionResult
from ...solve.auction.markups import BANDWIDTH
from ...solve.auction.result import check_solved
from ...solve.auction.validation import PRICE_TOLERANCE, one_or_many
from .blocks import CLUSTERS, Block, Cluster, block_unit
from .bound_response import BOUND_RESPONSE, fit_bound_response
from .covariates import as_table, check_names
from .custom import fit_formulas
from .fit import Fit
from .formula_samples import FormulaSamples
from .formulas import parse_formula
from .least_squares import OUTCOME, regress
from .samples import LOG_SHIFT, bid_sample, profit_of
from .summary import summarise
from .wild_bootstrap import DRAWS
from .withholding import Withholding

if TYPE_CHECKING:
    from statsmodels.regression.linear_model import RegressionResults

Model: TypeAlias = Literal[
    "bound-response",
    "type-I",
    "type-II",
    "type-II-near-bound",
    "type-I-clustered",
    "type-II-clustered",
    "type-II-near-bound-clustered",
    "type-I-bidder-effects",
    "type-II-bidder-effects",
    "type-II-auction-effects",
    "type-II-two-way-effects",
]

NEAR_BOUND = 0.7

_CAPACITY_TERMS = ("const", "ln_profit", "ln_capacity", "ln_reservation_price", "winter")
_RESIDUAL_DEMAND_TERMS = ("const", "ln_profit", "ln_residual_demand", "ln_reservation_price")


@dataclass(frozen=True)
class Specification:
    """Which bids a regression uses, its terms, its errors and its fixed effects."""

    kind: str
    terms: tuple[str, ...]
    near_bound: bool = False
    clustered: bool = False
    effects: tuple[str, ...] = ()

    @property
    def rows_are(self) -> str:
        """Its sample, in words."""
        return "near-bound bids" if self.near_bound else f"kind {self.kind} bids"

    def with_clusters(self) -> "Specification":
        """Return it with errors clustered by block."""
        return replace(self, clustered=True)

    def with_effects(self, *effects: str) -> "Specification":
        """Return it with clustered errors, and these fixed effects in place of the constant."""
        return replace(self, terms=self.terms[1:], clustered=True, effects=effects)

    def rows(self, sample: pd.DataFrame) -> pd.DataFrame:
        """Return the bids that it uses."""
        rows = sample[sample["kind"] == self.kind]
        if self.near_bound:
            return rows[rows["bid_to_bound"] > NEAR_BOUND + PRICE_TOLERANCE]
        return rows

    def fit(self, sample: pd.DataFrame, draws: int = DRAWS, seed: int = 0) -> Fit:
        """Estimate it on its bids."""
        return regress(
            self.rows(sample),
            self.terms,
            clustered=self.clustered,
            effects=self.effects,
            rows_are=self.rows_are,
            draws=draws,
            seed=seed,
        )


PAPER: dict[Model, Specification] = {
    "type-I": Specification("I", _CAPACITY_TERMS),
    "type-II": Specification("II", _RESIDUAL_DEMAND_TERMS),
    "type-II-near-bound": Specification("II", _RESIDUAL_DEMAND_TERMS, near_bound=True),
}
CLUSTERED: dict[Model, Specification] = {
    "type-I-clustered": PAPER["type-I"].with_clusters(),
    "type-II-clustered": PAPER["type-II"].with_clusters(),
    "type-II-near-bound-clustered": PAPER["type-II-near-bound"].with_clusters(),
}
FIXED_EFFECTS: dict[Model, Specification] = {
    "type-I-bidder-effects": PAPER["type-I"].with_effects("bidder"),
    "type-II-bidder-effects": PAPER["type-II"].with_effects("bidder"),
    "type-II-auction-effects": PAPER["type-II"].with_effects("auction"),
    "type-II-two-way-effects": PAPER["type-II"].with_effects("bidder", "auction"),
}
MODELS = PAPER | CLUSTERED | FIXED_EFFECTS
_NAMES = get_args(Model)


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class BidRegressions(Displayable):
    """Estimated regressions: the models of low bids, and the user's formulas.

    ``peakload.reports.regression_table`` prints the models side by side.

    Attributes:
        coefficients: ``model, term, estimate, std_error, statistic, p_value, n``, then
            ``p_bootstrap`` and the 95% interval ``ci_low, ci_high``. ``p_value`` is the t test's,
            which rejects too often where clusters are few. In a clustered model, read
            ``p_bootstrap`` and the interval, which come from the wild cluster bootstrap. With
            classical errors there is no bootstrap, and the interval is the t test's. A formula on
            bidders has the larger p-value and the wider interval of two clusterings. Those by
            bidder alone give ``std_error_by_bidder`` and the bootstrap's ``p_by_bidder``.
        models: Each model's ``n``, ``auctions``, ``rows_dropped`` and ``r_squared`` (within any
            fixed effects); why it was ``skipped``, if it was; its ``outcome``, fixed ``effects``
            and ``clusters`` (0 for classical errors); and a ``caution`` if it has no bootstrap.
            Then its ``sample``, ``subset`` and ``weights`` with counts of what they leave out,
            what it is ``clustered_by``, and any ``instruments`` with their ``first_stage_f``.
        dropped_terms: ``model, term, reason`` for each term that was left out.
        warnings: Such as bids with no logarithm, unmatched covariates or weak instruments.
        profit: What ``ln_profit`` is of: the paper's ``pivotal`` profit, or the ``attainable``.
        block: What one cluster is, such as ``auction`` or ``day``.
        draws: Draws of the bootstrap.
        seed: Their seed.
    """

    coefficients: pd.DataFrame
    models: pd.DataFrame
    dropped_terms: pd.DataFrame
    warnings: tuple[str, ...] = ()
    profit: str = "pivotal"
    block: Block = "auction"
    draws: int = DRAWS
    seed: int = 0
    _fits: Mapping[str, Fit] = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        fits: Mapping[str, Fit],
        warnings: tuple[str, ...] = (),
        *,
        profit: str = "pivotal",
        block: Block = "auction",
        draws: int = DRAWS,
        seed: int = 0,
    ) -> "BidRegressions":
        """Tabulate fits by the names of their models."""
        tidy = pd.concat({name: fit.tidy() for name, fit in fits.items()}, names=["model"])
        dropped = [
            (name, *each) for name, fit in fits.items() for each in fit.dropped_terms.items()
        ]
        return cls(
            coefficients=tidy.reset_index("model").reset_index(drop=True),
            models=pd.DataFrame([{"model": name, **fit.facts()} for name, fit in fits.items()]),
            dropped_terms=pd.DataFrame(dropped, columns=["model", "term", "reason"]),
            warnings=warnings,
            profit=profit,
            block=block,
            draws=draws,
            seed=seed,
            _fits=fits,
        )

    def summary(self, model: str | None = None) -> str:
        """Return a printed account of one model, or by default of all, one after another."""
        fits = self._fits if model is None else {model: self._fit(model)}
        return summarise(fits, self.block, self.draws, self.seed)

    def sample(self, model: str) -> pd.DataFrame:
        """Return the rows that a model used, before any fixed effects were taken out.

        They hold the outcome, the terms, the effects' columns, and the clusters ``block`` and
        ``bidder``.
        """
        rows = self._fit(model).sample.reset_index(drop=True)
        return rows.astype(dict.fromkeys(rows.select_dtypes("category"), "str"))

    def covariance(self, model: str) -> pd.DataFrame:
        """Return the covariance of a model's estimates, clustered if the model is."""
        fit = self._estimated(model)
        return pd.DataFrame(fit.covariance, fit.estimates.index, fit.estimates.index)

    def statsmodels(self, model: str) -> "RegressionResults":
        """Return a model as one of statsmodels' results, for ``f_test``, ``resid`` and the rest.

        Its data are net of any fixed effects. Its errors are those of ``coefficients``, and its
        tests do not use the bootstrap.
        """
        from .statsmodels_view import statsmodels_view

        return statsmodels_view(self._estimated(model))

    def _estimated(self, model: str) -> Fit:
        fit = self._fit(model)
        if fit.skipped:
            raise ParameterError(f"the model {model} is skipped: {fit.skipped}", "Choose another")
        return fit

    def _fit(self, model: str) -> Fit:
        check_choice("model", model, self._fits)
        return self._fits[model]


def event_studies(fits: BidRegressions) -> pd.DataFrame:
    """Return a row for each period of each event study, in order. The reference's estimate is 0."""
    periods = [
        (model, period, term is None, term or "")
        for model, fit in fits._fits.items()
        for period, term in fit.event_terms.items()
        if not fit.skipped
    ]
    table = pd.DataFrame(periods, columns=["model", "period", "is_reference", "term"])
    estimates = fits.coefficients[["model", "term", "estimate", "ci_low", "ci_high"]]
    table = table.merge(estimates, how="left", on=["model", "term"]).drop(columns="term")
    return table.assign(estimate=table["estimate"].mask(table["is_reference"].astype("bool"), 0.0))


def fit_bids(
    result: AuctionResult,
    *,
    models: Iterable[Model] = tuple(MODELS),
    formulas: Iterable[str] = (),
    covariates: pd.DataFrame | pd.Series | None = None,
    subset: str | None = None,
    weights: str | None = None,
    cluster: Cluster | None = None,
    withholding: Withholding | None = None,
    block: Block | None = None,
    log_shift: float = LOG_SHIFT,
    bandwidth: float = BANDWIDTH,
    contract_share: float = 0.0,
    draws: int = DRAWS,
    seed: int = 0,
) -> BidRegressions:
    """Estimate the bid regressions of Schwenen (2011, chapter 3), a test of it, and your own.

        bound-response:        b / p on (π / k) / p and ln p, with an effect for each bidder
        type-I (equation 7):   ln(b + 2) on ln π, ln k, ln(a / d) and a winter dummy
        type-II (equation 8):  ln(b + 2) on ln π, ln(D(b) - K) and ln(a / d)

    b is a rival's bid below the clearing price p, and K the rivals' MW priced below b. π and k are
    the profit and capacity of the bidder that sets the price. Demand is D(p) = a - d p. A bid is
    of kind II if k > D(b) - K, and the highest of the others are of kind I.

    Low bids follow their bound if the first term of ``bound-response``, ``bound_share``, is
    positive with a ``p_bootstrap`` under 0.05. Its ``p_by_bidder`` should be under 0.1 too, as
    bids that only drift would otherwise pass. The paper's signs also arise from random bids.

    All but the paper's three models are clustered by block. They get p-values and intervals from
    the restricted wild cluster bootstrap-t with Webb's weights, if they have at least 6 blocks.

    Args:
        result: Solved auctions. Give ``result.on_book_bounds()`` to use the attainable profit as
            π and the book bounds as the bounds, where ``result.model_fits`` is false.
        models: The paper's are ``type-I``, ``type-II`` and ``type-II-near-bound`` (appendix B:
            bids above 70% of their bound), with classical errors. Each has a twin that ends in
            ``-clustered``. ``type-I-bidder-effects``, ``type-II-bidder-effects``,
            ``type-II-auction-effects`` and ``type-II-two-way-effects`` add fixed effects. These ten
            are the default. ``bound-response`` must be named, and ``[]`` leaves only the formulas.
        formulas: Your own models, such as ``ln_bid ~ ln_profit + gas_price | bidder``, with any
            fixed effects after the bar. Instruments come last: ``y ~ x | bidder | z ~ w``. The
            term ``i(month, treated, ref='2006-12')`` is an event study. Each runs on the sample
            that its columns belong to: auctions, sellers, low bids or all offers. They are named
            ``custom-1``, ``custom-2`` and so on. The manual's page on regressions lists the columns
            and functions. A formula is never run as code.
        covariates: More columns for the formulas, with one row for each ``auction``, ``bidder`` or
            both, in columns or in the index. A label may also be a whole day, month or year.
        subset: The formulas use only the rows where this holds, such as ``year >= 2005``.
        weights: A column by which the formulas weight their rows, such as ``mw``.
        cluster: Cluster the formulas by ``block`` or by ``bidder`` alone. By default one that is
            not on auctions is tested both ways, and the larger p-value and wider interval count.
        withholding: For a formula that names a measure of withholding, such as ``overpayment``:
            the result of ``estimate_withholding``. By default it is run on the market's own costs.
        block: The stretch of time that is one cluster: ``auction``, ``day``, ``week``, ``month``,
            ``quarter`` or ``year``. By default the day if auctions are parts of a day, and
            otherwise the auction.
        log_shift: ``ln_bid`` is ln(bid + ``log_shift``), in the offers' price unit. A bid at or
            below minus that has no logarithm: it is left out and counted.
        bandwidth: For a formula that names markups: the smoothing of residual demand, as a share
            of the median clearing price.
        contract_share: For such a formula: the share of each bidder's sales that is contracted.
        draws: Draws of the bootstrap.
        seed: Their seed.

    Returns:
        One row of ``coefficients`` for each model and term, and each model's sample and fit.

    Examples:
        >>> from peakload.datasets import example_auction
        >>> from peakload.estimate import fit_bids
        >>> from peakload.solve import AuctionMarket
        >>> result = AuctionMarket(**example_auction()).solve()
        >>> fits = fit_bids(result, models=[], formulas=["ln_bid ~ ln_profit + log(mw) | bidder"])
        >>> fits.coefficients["term"].tolist()
        ['ln_profit', 'log(mw)']
    """
    check_solved(result, may_be_empty=True)
    names = one_or_many(models)
    parsed = [parse_formula(text, subset=subset, weights=weights) for text in one_or_many(formulas)]
    if not names and not parsed:
        raise ParameterError("there is no model to fit", f"Choose from {', '.join(_NAMES)}")
    for name in names:
        check_choice("model", name, _NAMES)
    check_formula_options(parsed, subset, weights, cluster)
    if not isinstance(withholding, Withholding | None):
        cause = f"withholding is of type {type(withholding).__name__}"
        raise ParameterError(cause, "Give the result of estimate_withholding")
    table = None if covariates is None else as_table(covariates)
    check_names(parsed, None if table is None else table.columns.tolist())
    check_draws(draws, seed)
    block = block_unit(result.calendar, block)

    samples = FormulaSamples(
        result=result,
        block=block,
        log_shift=log_shift,
        bandwidth=bandwidth,
        contract_share=contract_share,
        withholding=withholding,
    )
    own, own_warnings = fit_formulas(
        samples, parsed, table, cluster=cluster, draws=draws, seed=seed
    )
    fits, warnings = _fit_models(result, names, block, log_shift, draws, seed)
    return BidRegressions.of(
        fits | own,
        (*own_warnings, *warnings),
        profit=profit_of(result),
        block=block,
        draws=draws,
        seed=seed,
    )


def check_formula_options(
    formulas: Sequence[object], subset: str | None, weights: str | None, cluster: Cluster | None
) -> None:
    """Refuse an unknown cluster, and any option of the formulas if there is no formula."""
    if cluster is not None:
        check_choice("cluster", cluster, CLUSTERS)
    for argument, value in {"subset": subset, "weights": weights, "cluster": cluster}.items():
        if value is not None and not formulas:
            cause = f"`{argument}=` applies to formulas, and there is none"
            raise ParameterError(cause, "Add one, such as `formulas=['ln_bid ~ ln_profit']`")


def _fit_models(
    result: AuctionResult,
    names: Sequence[str],
    block: Block,
    log_shift: float,
    draws: int,
    seed: int,
) -> tuple[dict[str, Fit], list[Message]]:
    """Return the fits of the named models, and a warning if some bids have no logarithm."""
    fits = {}
    warnings = []
    if BOUND_RESPONSE in names:
        fits[BOUND_RESPONSE] = fit_bound_response(result, block, draws, seed)
    if any(name in MODELS for name in names):
        sample = bid_sample(result, log_shift, block)
        fits |= {name: MODELS[name].fit(sample, draws, seed) for name in names if name in MODELS}
        too_low = int(sample[OUTCOME].isna().sum())
        if too_low:
            text = (
                f"Bids at or below {-log_shift:g}, which have no ln(bid + {log_shift:g}) and are "
                f"left out of the regressions: {too_low:,}. A larger `log_shift=` keeps them."
            )
            warnings.append(Message("bids-without-logarithm", text))
    return {name: fits[name].in_market(result) for name in names}, warnings
