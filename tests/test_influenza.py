"""The influenza study, short of running it, which would compile another kernel."""

import pandas as pd

from epicosmo import load_study
from epicosmo.config.loading import load_config

from support import ROOT

CONFIG = ROOT / "config" / "influenza.yaml"


def test_study_reads_its_data_and_calibrates_what_made_them(mirror):
    truth = pd.read_csv(ROOT / "resources" / "influenza" / "true_parameters.csv")
    study, model = load_study(CONFIG), load_config(CONFIG).model
    assert list(study.parameter_names) == list(truth)
    assert study.observed["cases"].size == 62
    assert (model.exposed_stages, model.infectious_stages) == (2, 2)
