"""The paper's reductions. Each builds a new instance and lifts its policies back; see docs/proofs/paper.md."""

from boxwise.reductions.cover_to_identify import CoverToIdentify
from boxwise.reductions.cover_to_pandora import CoverToPandora
from boxwise.reductions.final_boxes import FinalBoxes
from boxwise.reductions.identify_to_cover import IdentifyToCover
from boxwise.reductions.phases import run_phases
from boxwise.reductions.threshold_to_cover import ThresholdToCover

__all__ = ["CoverToIdentify", "CoverToPandora", "FinalBoxes", "IdentifyToCover", "ThresholdToCover", "run_phases"]
