"""The units on the axes. They are those of a species with unit density, charge and mass."""

from __future__ import annotations

from typing import NamedTuple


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
            "time": f"1/{self.rate}" if "/" not in self.rate else f"{self.length}/{self.speed}",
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
GAS = THERMAL._replace(length="L_0", rate="v_{th}/L_0")


def units_of(model: str, light_speed: float, is_neutral: bool) -> Units:
    """THERMAL always holds. The others are the same units, by the names that the model suggests."""
    if is_neutral:
        return GAS
    return {"maxwell": LIGHT, "hybrid": ALFVEN}.get(model, THERMAL) if light_speed == 1 else THERMAL
