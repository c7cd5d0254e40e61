"""Results of an analysis, with the samples behind them, for NumPy, pandas and pyerrors.

These are imported where they are needed, so that the command starts at once and the last two stay optional.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

from fugacity._records import Estimate, Record

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd
    import pyerrors
    from numpy.typing import NDArray


def _array(numbers: object) -> NDArray[np.float64]:
    import numpy as np

    return np.array(numbers, dtype=np.float64)


class Covariance(NamedTuple):
    names: list[str]
    matrix: NDArray[np.float64]


class Ensemble(Record):
    """One entry of `ensembles`."""

    def history(self, name: str) -> NDArray[np.float64]:
        """A value for each configuration, chain after chain. Their mean is the estimate."""
        return self._samples("histories", name)

    def jackknife(self, name: str) -> NDArray[np.float64]:
        """The estimate without each bin in turn."""
        return self._samples("jackknife", name)

    def covariance(self) -> Covariance:
        """Of the Taylor coefficients. Its diagonal has the squares of their errors."""
        stored = self._json["samples"]["covariance"]
        return Covariance(stored["names"], _array(stored["matrix"]))

    def to_pandas(self) -> pd.DataFrame:
        """All histories, with a row for each configuration."""
        import pandas as pd

        rows = [(chain, i) for chain, length in enumerate(self.samples.chain_lengths) for i in range(length)]
        index = pd.MultiIndex.from_tuples(rows, names=["chain", "configuration"])
        return pd.DataFrame({name: self.history(name) for name in self.samples.histories}, index=index)

    def to_pyerrors(self, name: str) -> pyerrors.Obs:
        """A history, with a replica for each chain. Those of one ensemble keep their correlations."""
        import numpy as np
        import pyerrors

        chains = np.split(self.history(name), np.cumsum(self.samples.chain_lengths)[:-1])
        return pyerrors.Obs(chains, [f"{self.samples.label}|r{chain}" for chain in self.samples.chain_labels])

    def _samples(self, kind: str, name: str) -> NDArray[np.float64]:
        stored = self._json["samples"][kind]
        if name not in stored:
            raise KeyError(f"there is no '{name}' among {', '.join(stored)}")
        return _array(stored[name])


class Results(Record):
    """What `run` and `analyze` return."""

    @property
    def ensembles(self) -> list[Ensemble]:
        return [Ensemble(json) for json in self._json["ensembles"]]

    def to_pandas(self) -> pd.DataFrame:
        """A row for each ensemble, with its numbers and names. An estimate such as c2 has c2_error beside it."""
        import pandas as pd

        rows: list[dict[str, Any]] = []
        for ensemble in self.ensembles:
            rows.append({})
            for key in ensemble:
                entry = ensemble[key]
                if isinstance(entry, Estimate):
                    rows[-1] |= {key: float(entry), f"{key}_error": entry.error}
                elif not isinstance(entry, Record | list):
                    rows[-1][key] = entry
        return pd.DataFrame(rows)
