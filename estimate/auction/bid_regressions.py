"""The best-response regressions: equations 7 and 8 and appendix B, and their modern variants."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import pandas as pd

from ..._core.bootstrap import check_draws
from ..._core.checks import check_choice
from ..._core.display import Displayable
from ...errors import ParameterError
from ...solve.auction import AuctionResult
from ...solve.auction.markups import BANDWIDTH
from ...solve.auction.validation import PRICE_TOLERANCE, one_or_many
from .blocks import Block, block_unit
from .covariates import check_names
from .custom import fit_formulas
from .formulas import parse_formula
from .least_squares import OUTCOME, Fit, regress
from .samples import LOG_SHIFT, bid_sample, profit_of
from .summary import summarise
from .wild_bootstrap import DRAWS

if TYPE_CHECKING:
    from statsmodels.regression.linear_model import RegressionResults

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

    def rows(self, sample: pd.DataFrame) -> pd.DataFrame:
        """Return the bids that it uses."""
        rows = sample[sample["kind"] == self.kind]
        near = rows["bid_to_bound"] > NEAR_BOUND + PRICE_TOLERANCE
        return rows[near] if self.near_bound else rows

    def fit(self, sample: pd.DataFrame, draws: int = DRAWS, seed: int = 0) -> Fit:
        """Estimate it on its bids."""
        return regress(
            self.rows(sample),
            self.terms,
            clustered=self.clustered,
            effects=self.effects,
            draws=draws,
            seed=seed,
        )


PAPER = {
    "type-I": Specification("I", _CAPACITY_TERMS),
    "type-II": Specification("II", _RESIDUAL_DEMAND_TERMS),
    "type-II-near-bound": Specification("II", _RESIDUAL_DEMAND_TERMS, near_bound=True),
}
CLUSTERED = {f"{name}-clustered": replace(each, clustered=True) for name, each in PAPER.items()}
FIXED_EFFECTS = {
    f"type-{kind}-{name}-effects": Specification(kind, terms[1:], clustered=True, effects=effects)
    for kind, terms, name, effects in (
        ("I", _CAPACITY_TERMS, "bidder", ("bidder",)),
        ("II", _RESIDUAL_DEMAND_TERMS, "bidder", ("bidder",)),
        ("II", _RESIDUAL_DEMAND_TERMS, "auction", ("auction",)),
        ("II", _RESIDUAL_DEMAND_TERMS, "two-way", ("bidder", "auction")),
    )
}
MODELS = PAPER | CLUSTERED | FIXED_EFFECTS


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class BidRegressions(Displayable):
    """Estimated best responses of the low bidders.

    ``peakload.reports.regression_table`` prints the models side by side.

    Attributes:
        coefficients: ``model, term, estimate, std_error, statistic, p_value, n``, then
            ``p_bootstrap`` and the 95% interval ``ci_low, ci_high``. ``p_value`` is the t test's,
            which rejects too often where clusters are few. In a clustered model, read
            ``p_bootstrap`` and the interval, which come from the wild cluster bootstrap. With
            classical errors there is no bootstrap, and the interval is the t test's.
        models: Each model's ``n``, ``auctions``, ``rows_dropped`` and ``r_squared`` (within any
            fixed effects); why it was ``skipped``, if it was; its ``outcome``, fixed ``effects``
            and ``clusters`` (0 for classical errors); and a ``caution`` if it has no bootstrap.
        dropped_terms: ``model, term, reason`` for each term that was left out.
        warnings: How many bids have no logarithm, and how many rows the covariates do not match.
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

        They hold the outcome, the terms, the effects' columns, and the cluster as ``block``.
        """
        rows = self._fit(model).sample.reset_index(drop=True)
        return rows.astype(dict.fromkeys(rows.select_dtypes("category"), "str"))

    def covariance(self, model: str) -> pd.DataFrame:
        """Return the covariance of a model's estimates, clustered if the model is."""
        return pd.DataFrame(self.statsmodels(model).cov_params())

    def statsmodels(self, model: str) -> "RegressionResults":
        """Return statsmodels' own result for a model, for ``f_test``, ``resid`` and the rest.

        Its data are net of any fixed effects. Its errors are those of ``coefficients``, and its
        tests do not use the bootstrap.
        """
        fit = self._fit(model)
        if fit.result is None:
            raise ParameterError(f"the model {model} is skipped: {fit.skipped}", "Choose another")
        return fit.result

    def _fit(self, model: str) -> Fit:
        check_choice("model", model, self._fits)
        return self._fits[model]


def fit_bids(
    result: AuctionResult,
    *,
    models: Iterable[str] = tuple(MODELS),
    formulas: Iterable[str] = (),
    covariates: pd.DataFrame | None = None,
    block: Block | None = None,
    log_shift: float = LOG_SHIFT,
    bandwidth: float = BANDWIDTH,
    contract_share: float = 0.0,
    draws: int = DRAWS,
    seed: int = 0,
) -> BidRegressions:
    """Estimate the bid regressions of Schwenen (2011, chapter 3), and your own, by least squares.

        type-I (equation 7):   ln(b + 2) on ln π, ln k, ln(a / d) and a winter dummy
        type-II (equation 8):  ln(b + 2) on ln π, ln(D(b) - K) and ln(a / d)

    b is a rival's bid below the clearing price, and K the rivals' MW priced below b. π and k are
    the profit and capacity of the bidder that sets the price. Demand is D(p) = a - d p. A bid is
    of kind II if k > D(b) - K, and the highest of the others are of kind I.

    All but the paper's three models are clustered by block. They get p-values and intervals from
    the restricted wild cluster bootstrap-t with Webb's weights, if they have at least 6 blocks.

    Args:
        result: Solved auctions. Give ``result.on_book_bounds()`` to use the attainable profit as
            π and the book bounds as the bounds, where ``result.model_fits`` is false.
        models: The paper's are ``type-I``, ``type-II`` and ``type-II-near-bound`` (appendix B:
            bids above 70% of their bound), with classical errors. Each has a twin that ends in
            ``-clustered``. ``type-I-bidder-effects``, ``type-II-bidder-effects``,
            ``type-II-auction-effects`` and ``type-II-two-way-effects`` add fixed effects. The
            default is all of them, and ``[]`` leaves only the formulas.
        formulas: Your own models, such as ``ln_bid ~ ln_profit + gas_price | bidder``, with any
            fixed effects after the bar. They run on all low bids, and are named ``custom-1``,
            ``custom-2`` and so on. The manual's page on regressions lists the columns and
            functions. A formula is never run as code.
        covariates: More columns for the formulas, with one row for each ``auction``, or for each
            ``auction`` and ``bidder``. A label may also be a whole day, month or year.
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
    names, parsed = one_or_many(models), [parse_formula(text) for text in one_or_many(formulas)]
    if not names and not parsed:
        raise ParameterError("there is no model to fit", f"Choose from {', '.join(MODELS)}")
    for name in names:
        check_choice("model", name, MODELS)
    check_names(parsed, None if covariates is None else list(map(str, covariates.columns)))
    check_draws(draws, seed)
    block = block_unit(result.calendar, block)

    custom, warnings = {}, []
    if parsed:
        custom, warnings = fit_formulas(
            result,
            parsed,
            covariates,
            block=block,
            log_shift=log_shift,
            bandwidth=bandwidth,
            contract_share=contract_share,
            draws=draws,
            seed=seed,
        )
    sample = bid_sample(result, log_shift, block)
    too_low = int(sample[OUTCOME].isna().sum())
    if names and too_low:
        warnings.append(
            f"Bids at or below {-log_shift:g}, which have no ln(bid + {log_shift:g}) and are left "
            f"out of the regressions: {too_low:,}. A larger `log_shift=` keeps them."
        )
    fits = {name: MODELS[name].fit(sample, draws, seed) for name in names} | custom
    return BidRegressions.of(
        fits, tuple(warnings), profit=profit_of(result), block=block, draws=draws, seed=seed
    )
