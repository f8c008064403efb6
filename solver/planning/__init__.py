"""The planner's questions, answered with the checker: why, what if, what would mend it, and what is left."""

from solver.planning import decisions
from solver.planning.committed.accepting import accept_delays, accepted_delays, delay_text
from solver.planning.committed.commitments import Conflict, ConflictError, conflicts, salvage
from solver.planning.fitting.obstacles import Obstacles
from solver.planning.margins.risks import (
    FRAGILE,
    Deadline,
    Risk,
    RiskError,
    StopRisk,
    chance_text,
    delays_text,
    risk,
    risk_of,
)
from solver.planning.margins.slow_steaming import (
    CO2_PER_TONNE,
    SAVING_LAW,
    Pace,
    Saving,
    slow_steaming_saving,
    steaming,
)
from solver.planning.replanning import comparison, news
from solver.planning.replanning.changes import headline, what_changed
from solver.planning.replanning.comparison import CargoChange, Comparison, CostLine
from solver.planning.replanning.rolling import USUAL_FREEZE, RollError, roll, roll_text, usual_saving
from solver.planning.replanning.spending import deliveries
from solver.planning.retiming import own_holds, retimed
from solver.planning.why.bars import CommonBar, Mend, common_bars
from solver.planning.why.explain import Explainer, Offer, impossible_cargoes, reasons_left_out
from solver.planning.why.overbooking import Overbooking, overbooked_sites
from solver.planning.why.repairing import Repair, repair_steps

__all__ = [
    "CO2_PER_TONNE",
    "FRAGILE",
    "SAVING_LAW",
    "USUAL_FREEZE",
    "CargoChange",
    "CommonBar",
    "Comparison",
    "Conflict",
    "ConflictError",
    "CostLine",
    "Deadline",
    "Explainer",
    "Mend",
    "Obstacles",
    "Offer",
    "Overbooking",
    "Pace",
    "Repair",
    "Risk",
    "RiskError",
    "RollError",
    "Saving",
    "StopRisk",
    "accept_delays",
    "accepted_delays",
    "chance_text",
    "common_bars",
    "comparison",
    "conflicts",
    "decisions",
    "delay_text",
    "delays_text",
    "deliveries",
    "headline",
    "impossible_cargoes",
    "news",
    "overbooked_sites",
    "own_holds",
    "reasons_left_out",
    "repair_steps",
    "retimed",
    "risk",
    "risk_of",
    "roll",
    "roll_text",
    "salvage",
    "slow_steaming_saving",
    "steaming",
    "usual_saving",
    "what_changed",
]
