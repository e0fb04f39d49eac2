"""One function for each command. Each returns a ``Report``, which can ``write`` itself."""

from .._old_paths import keep_old_paths
from ..sweeps.entry.sweep import EntrySweep, entry_sweep
from .auction.report import auction_report
from .capacity.demand_curve import demand_curve_report
from .capacity.options import options_report
from .capacity.payments import payments_report
from .cournot.report import cournot_report
from .document import Report
from .entry.report import entry_report
from .games.duopoly import duopoly_report
from .games.metering import metering_report
from .replication import replication_report
from .reproduce import Rerun, rerun
from .side_by_side import regression_table
from .spot.report import spot_report

__all__ = [
    "EntrySweep",
    "Report",
    "Rerun",
    "auction_report",
    "cournot_report",
    "demand_curve_report",
    "duopoly_report",
    "entry_report",
    "entry_sweep",
    "metering_report",
    "options_report",
    "payments_report",
    "regression_table",
    "replication_report",
    "rerun",
    "spot_report",
]

keep_old_paths(__name__)
