"""The models that a config can name."""

from epicosmo.models.cspec.settings import CspecSettings
from epicosmo.models.declaration import ModelSettings
from epicosmo.models.rand_pbm.settings import RandSettings
from epicosmo.models.sc_cosmo.settings import ScCosmoSettings
from epicosmo.models.sei_macro.settings import SeiMacroSettings

MODELS: dict[str, type[ModelSettings]] = {
    "sc_cosmo": ScCosmoSettings,
    "rand_pbm": RandSettings,
    "cspec": CspecSettings,
    "sei_macro": SeiMacroSettings,
}
