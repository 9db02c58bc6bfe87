"""The routine table's rows, with their diseases' names."""

import pandas as pd

from epibulletin.sections.measures import capitalise
from epibulletin.sections.routine.compute import Routine
from epibulletin.sections.routine.settings import RoutineSettings
from epibulletin.sections.view import BaseView


class View(BaseView[RoutineSettings, Routine]):
    @property
    def rows(self) -> pd.DataFrame:
        return self.result.diseases

    def name(self, disease: str) -> str:
        return self.name_disease(disease) or self.words("all_cases")

    def list_diseases(self, chosen: pd.Series) -> list[str]:
        return [self.name(disease) for disease in self.rows.loc[chosen, "disease"]]

    @property
    def labels_of_diseases(self) -> list[str]:
        return [capitalise(self.name(disease)) for disease in self.rows["disease"]]

    @property
    def has_areas(self) -> bool:
        return bool(self.rows["areas_due"].max() > 1)

    @property
    def has_sites(self) -> bool:
        return bool(self.rows["sites"].notna().any())

    @property
    def shared(self) -> dict[str, object]:
        spans = self.result.spans
        return {
            "end": spans["week"].last,
            "year": spans["year"],
            "year_before": spans["year_before"],
            "is_season": self.settings.first_week > 1,
        }
