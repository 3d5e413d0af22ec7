"""Seven problems on columns as the files have them: uncentred, correlated or heavy-tailed.

They have the form that workloads.py describes, and twins in ../workloads/raw.js.
"""
import numpy as np
from scipy.special import expit

from workloads import CvarDiamonds, Workload, gram, lines, softplus, standardised, table


def with_ones(matrix):
    return np.c_[matrix, np.ones(len(matrix))]


class NeymanPearson(Workload):
    """Least logistic loss on the wanted rows, while flagging at most `limit` of the others."""

    def __init__(self, name, label, limit):
        features, labels = table(name)
        a = with_ones(features)
        self.wanted, self.others, self.limit = a[labels == label], a[labels != label], limit
        self.shape(a.shape[1], 1, 100)

    def evaluate(self, x):
        z, q = self.wanted @ x, expit(self.others @ x)
        values = [softplus(-z).mean() + 0.5e-3 * (x @ x), q.mean() - self.limit]
        rows = [1e-3 * x - expit(-z) @ self.wanted / len(z), (q * (1 - q)) @ self.others / len(q)]
        return np.array(values), np.array(rows)

    def hessian(self, x, y):
        p, q = expit(self.wanted @ x), expit(self.others @ x)
        bends = y[0] * p * (1 - p) / len(p), y[1] * q * (1 - q) * (1 - 2 * q) / len(q)
        return gram(self.wanted, bends[0]) + gram(self.others, bends[1]) + 1e-3 * y[0] * np.eye(self.n)


class FairCensus(Workload):
    """Logistic regression on 10,000 census rows, whose mean score differs between the sexes by at most 0.02."""

    def __init__(self):
        cells = np.array([line.split(",") for line in lines("adult.csv.gz")[1:10001]])
        one_hot = [cells[:, [j]] == np.unique(cells[:, j]) for j in (1, 3, 5, 6, 7, 8, 13)]
        self.a = with_ones(np.hstack([cells[:, [0, 4, 10, 11, 12]].astype(float), *one_hot]))
        self.label, female = 2 * cells[:, 14].astype(float) - 1, cells[:, 9] == "Female"
        self.side = np.where(female, -1 / female.sum(), 1 / (~female).sum())
        self.shape(self.a.shape[1], 2, 100)

    def evaluate(self, x):
        z = self.a @ x
        p = expit(z)
        gap = self.side @ p
        gradient, slope = np.array([(p - (self.label > 0)) / len(z), self.side * p * (1 - p)]) @ self.a
        loss = softplus(-self.label * z).mean() + 0.5e-4 * (x @ x)
        return np.array([loss, gap - 0.02, -gap - 0.02]), np.array([gradient + 1e-4 * x, slope, -slope])

    def hessian(self, x, y):
        p = expit(self.a @ x)
        bend = p * (1 - p) * (y[0] / len(p) + (y[1] - y[2]) * self.side * (1 - 2 * p))
        return gram(self.a, bend) + 1e-4 * y[0] * np.eye(self.n)


class RawDiamonds(Workload):
    """Huber regression of log price on 50,000 rows. A soft tenth of them at most may be valued 0.1 too high."""

    def __init__(self):
        features, price = table("diamonds.csv.gz")
        self.a, self.target = with_ones(features[:50000]), np.log(price[:50000].astype(float))
        self.shape(self.a.shape[1], 1, 100)

    def evaluate(self, x):
        r = self.a @ x - self.target
        clipped, p = np.clip(r, -1, 1), expit(10 * r - 1)
        values = [(clipped * (r - clipped / 2)).mean(), p.mean() - 0.1]
        return np.array(values), np.array([clipped, 10 * p * (1 - p)]) @ self.a / len(r)

    def hessian(self, x, y):
        r = self.a @ x - self.target
        p = expit(10 * r - 1)
        return gram(self.a, (y[0] * (abs(r) < 1) + 100 * y[1] * p * (1 - p) * (1 - 2 * p)) / len(r))


class CvarLetters(CvarDiamonds):
    """The CVaR problem on 6,000 letters: a letter's width from its 15 other measures and their squares."""

    limit = 0.57

    def __init__(self):
        features = table("letter.csv")[0][:6000]
        others = np.delete(features, 2, 1)
        self.a, self.target = with_ones(np.c_[others, others**2]), standardised(features[:, [2]])[:, 0]
        self.shape(self.a.shape[1] + 1, 1, 10)


class Tracking(Workload):
    """Follow an index with 200 of its shares, beating it by 0.2% a week, with a limit on the soft shortfall."""

    def __init__(self):
        returns, index = table("returns-sp500-weekly.csv.gz")
        self.a, self.index = 100 * returns[:, :200], 100 * index.astype(float)
        self.shape(200, 2, 1)

    def evaluate(self, x):
        r = self.a @ x - self.index
        p = expit(-5 * r)
        values = [np.log1p(r * r).mean() + 0.5 * (x @ x), 0.2 - r.mean(), p.mean() - 0.25]
        rows = np.array([2 * r / (1 + r * r), -np.ones(len(r)), -5 * p * (1 - p)]) @ self.a / len(r)
        rows[0] += x
        return np.array(values), rows

    def hessian(self, x, y):
        r = self.a @ x - self.index
        p = expit(-5 * r)
        bend = 2 * y[0] * (1 - r * r) / (1 + r * r) ** 2 + 25 * y[2] * p * (1 - p) * (1 - 2 * p)
        return gram(self.a, bend / len(r)) + y[0] * np.eye(self.n)


class RawLetters(Workload):
    """Softmax regression on the letters A to F, with a soft error of at most 0.05 on E."""

    def __init__(self):
        features, label = table("letter.csv")
        kept = label <= "F"
        self.a = with_ones(features[kept])
        self.own = label[kept][:, None] == np.array(list("ABCDEF"))
        self.share = self.own[:, 4] / self.own[:, 4].sum()
        self.shape(6 * self.a.shape[1], 1, 100)

    def softmax(self, x):
        z = self.a @ x.reshape(6, -1).T
        p = np.exp(z - z.max(1, keepdims=True))
        p /= p.sum(1, keepdims=True)
        return p, p[self.own]

    def evaluate(self, x):
        p, own = self.softmax(x)
        values = [-np.log(own).mean() + 0.5e-3 * (x @ x), 0.95 - self.share @ own]
        rows = [((p - self.own).T * weight @ self.a).ravel() for weight in (1 / len(p), self.share * own)]
        return np.array(values), np.array([rows[0] + 1e-3 * x, rows[1]])

    def hessian(self, x, y):
        p, own = self.softmax(x)
        soft, error = y[1] * self.share * own, p - self.own
        spread = y[0] / len(p) + soft
        h = np.empty((6, self.a.shape[1]) * 2)
        for k in range(6):
            for l in range(k + 1):
                bend = spread * p[:, k] * ((k == l) - p[:, l]) - soft * error[:, k] * error[:, l]
                h[k, :, l] = h[l, :, k] = gram(self.a, bend)
        return h.reshape(self.n, self.n) + 1e-3 * y[0] * np.eye(self.n)


WORKLOADS = {
    "raw-spam": lambda: NeymanPearson("spambase.csv", "1", 0.05),
    "raw-census": FairCensus,
    "raw-diamonds": RawDiamonds,
    "raw-cvar": CvarLetters,
    "raw-returns": Tracking,
    "raw-letters": RawLetters,
    "raw-dna": lambda: NeymanPearson("dna.csv.gz", "ei", 0.02),
}
