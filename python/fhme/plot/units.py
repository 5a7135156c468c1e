"""The units on the axes. They are those of a species with unit density, charge and mass."""

from __future__ import annotations

from typing import NamedTuple

from fhme.results import Run, Scan


class Units(NamedTuple):
    length: str
    rate: str
    speed: str
    temperature: str
    potential: str
    electric: str
    magnetic: str
    density: str = "n_0"

    def of(self, kind: str) -> str:
        """As mathematical text."""
        derived = {
            "time": self.rate[2:] if self.rate.startswith("1/") else f"1/{self.rate}",
            "wavenumber": f"1/{self.length}" if "/" not in self.length else f"{self.rate}/c",
            "current": f"e n_0 {self.speed}",
            "pressure": f"n_0 {self.temperature}",
        }
        return derived.get(kind) or str(getattr(self, kind))

    def label(self, symbol: str, kind: str) -> str:
        return f"{symbol}  [${self.of(kind)}$]"


GYRATING = r"m\omega_p/e"
THERMAL = Units(r"\lambda_D", r"\omega_p", "v_{th}", "T_0", "T_0/e", r"T_0/e\lambda_D", GYRATING)
LIGHT = Units(r"c/\omega_p", r"\omega_p", "c", "mc^2", "mc^2/e", r"mc\omega_p/e", GYRATING)
ALFVEN = Units("d_i", r"\Omega_i", "v_A", "m v_A^2", "m v_A^2/e", "v_A B_0", "B_0")
UNNAMED = Units("L_0", "1/t_0", "v_0", "T_0", "T_0/e", "E_0", "B_0")


def units_of(result: Run | Scan, density: float | None = None) -> Units:
    """The same units, by the names that the model suggests. Where c is not 1, only a density near
    1 tells that they are those of the Debye length."""
    run = result if isinstance(result, Run) else next(filter(None, result.runs), None)
    if not run:
        return UNNAMED
    settings = run.settings
    charges = {settings[name].get("charge") for name in settings if name.startswith("species.")}
    model = settings.get("field", "model", fallback="poisson")
    if charges == {"0"}:
        return UNNAMED
    if model != "poisson" and settings.getfloat("field", "light_speed", fallback=1) == 1:
        return ALFVEN if model == "hybrid" else LIGHT
    is_thermal = model == "poisson" if density is None else 0.1 <= density <= 10
    return THERMAL if is_thermal else UNNAMED
