"""Measure the demo's table: 36 classifiers on 30 resamples of scikit-learn's digits."""

import csv
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from sklearn.datasets import load_digits
from sklearn.ensemble import ExtraTreesClassifier, RandomForestClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import train_test_split
from sklearn.neighbors import KNeighborsClassifier
from sklearn.neural_network import MLPClassifier
from sklearn.svm import SVC
from threadpoolctl import threadpool_limits

TABLE = Path(__file__).parents[1] / "smq_nb" / "data" / "digits.csv"
RESAMPLES = 30

MODELS: dict[str, Callable[[], Any]] = {
    **{
        f"svm C={c} gamma={gamma}": partial(SVC, C=c, gamma=gamma)
        for c in (1, 3, 10)
        for gamma in (0.02, 0.1, 0.3, 0.8)
    },
    **{f"poly-svm degree={d}": partial(SVC, kernel="poly", degree=d) for d in (2, 3, 4)},
    **{f"knn k={k}": partial(KNeighborsClassifier, k) for k in (1, 3, 5, 9, 15)},
    **{f"logistic C={c}": partial(LogisticRegression, C=c, max_iter=2000) for c in (0.1, 1, 10)},
    **{
        f"{label} trees={trees}": partial(forest, trees, random_state=0)
        for label, forest in (("forest", RandomForestClassifier), ("extra", ExtraTreesClassifier))
        for trees in (10, 30, 100, 300)
    },
    **{
        f"mlp width={width}": partial(
            MLPClassifier, (width,), learning_rate_init=0.01, max_iter=1000, random_state=0
        )
        for width in (8, 16, 32, 64, 128)
    },
}


def train(name: str, resample: int) -> tuple[float, float]:
    """Validation error and training seconds of one model on one stratified half-and-half split."""
    images, digits = load_digits(return_X_y=True)
    x_train, x_valid, y_train, y_valid = train_test_split(
        images / 16, digits, test_size=0.5, stratify=digits, random_state=resample
    )
    model = MODELS[name]()
    with threadpool_limits(1):
        start = time.perf_counter()
        model.fit(x_train, y_train)
        seconds = time.perf_counter() - start
        return 1 - float(model.score(x_valid, y_valid)), seconds


def main() -> None:
    rows = [
        (name, resample, *(round(number, 6) for number in train(name, resample)))
        for resample in range(RESAMPLES)
        for name in MODELS
    ]
    with TABLE.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows(
            [("model", "resample", "error", "seconds"), *rows]
        )
    print(f"wrote {len(rows)} measurements to {TABLE.name}")


if __name__ == "__main__":
    main()
