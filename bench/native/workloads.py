"""The benchmark's eight problems on prepared data.

Each is: minimise v[0] + l1[0]*|x|_1 subject to v[i] + l1[i]*|x|_1 <= 0 for i >= 1, x in X,
where (v, J) = evaluate(x) are the smooth parts and their Jacobian, and X is a box or the simplex.
Where a Hessian is affordable, hessian(x, y) is that of y @ v.
"""
import gzip
import os
from pathlib import Path

import numpy as np
import scipy.sparse as sp
from scipy.special import expit

DATA = Path(os.environ.get("CONEX_DATA", "../shared/data"))


def lines(name):
    with (gzip.open if name.endswith(".gz") else open)(DATA / name, "rt") as file:
        return file.read().splitlines()


def table(name):
    """A CSV file as (numeric columns, last column as text)."""
    rows = [line.split(",") for line in lines(name)[1:]]
    return np.array([row[:-1] for row in rows], float), np.array([row[-1] for row in rows])


def libsvm(name):
    """A LIBSVM file as (CSR matrix with a last column of ones, labels)."""
    rows = [line.split() for line in lines(name)]
    cells = [(i, *cell.split(":")) for i, row in enumerate(rows) for cell in row[1:]]
    i, j, value = np.array(cells, float).T
    matrix = sp.csr_matrix((value, (i.astype(int), j.astype(int) - 1)))
    matrix.resize(len(rows), matrix.shape[1])
    return sp.hstack([matrix, np.ones((len(rows), 1))], format="csr"), np.array([float(r[0]) for r in rows])


def standardised(matrix):
    """Columns to mean 0 and population deviation 1, then a last column of ones."""
    return np.c_[(matrix - matrix.mean(0)) / matrix.std(0), np.ones(len(matrix))]


def uniform(seed, count):
    """The first `count` draws of mulberry32(seed), mapped from [0, 1) to [-1, 1)."""
    u = np.uint32
    t = u(seed) + np.arange(1, count + 1, dtype=u) * u(0x6D2B79F5)
    t = (t ^ (t >> u(15))) * (t | u(1))
    t ^= t + (t ^ (t >> u(7))) * (t | u(61))
    return (t ^ (t >> u(14))) / 2.0**31 - 1


def softplus(z):
    return np.maximum(z, 0) + np.log1p(np.exp(-np.abs(z)))


def gram(a, weights):
    return a.T @ (weights[:, None] * a)


class Workload:
    simplex = False

    def shape(self, n, m, radius):
        self.n, self.m = n, m
        self.lower, self.upper = np.full(n, -float(radius)), np.full(n, float(radius))
        self.x0, self.l1 = np.zeros(n), np.zeros(m + 1)


class NeymanPearsonSpam(Workload):
    """Miss as little spam as possible while flagging at most 5% of good mail (sigmoid loss)."""

    def __init__(self):
        features, label = table("spambase.csv")
        a = standardised(features)
        self.spam, self.ham = a[label == "1"], a[label == "0"]
        self.shape(a.shape[1], 1, 10)

    def evaluate(self, x):
        p, q = expit(-(self.spam @ x)), expit(self.ham @ x)
        values = [p.mean() + 0.5e-3 * (x @ x), q.mean() - 0.05]
        rows = [1e-3 * x - (p * (1 - p)) @ self.spam / len(p), (q * (1 - q)) @ self.ham / len(q)]
        return np.array(values), np.array(rows)

    def hessian(self, x, y):
        p, q = expit(-(self.spam @ x)), expit(self.ham @ x)
        bend = [s * (1 - s) * (1 - 2 * s) / len(s) for s in (p, q)]
        return gram(self.spam, y[0] * bend[0]) + gram(self.ham, y[1] * bend[1]) + 1e-3 * y[0] * np.eye(self.n)


class NeymanPearsonLetters(Workload):
    """Least cross-entropy on the letter A, with the soft error of each other letter at most 0.45.

    x holds 26 rows of 17 weights; a soft error is one minus the mean softmax of the true class.
    """

    def __init__(self):
        features, label = table("letter.csv")
        a = standardised(features)
        self.groups = [a[label == letter] for letter in sorted(set(label))]
        self.shape(26 * a.shape[1], 25, 10)

    def evaluate(self, x):
        weights = x.reshape(26, -1)
        values, rows = np.empty(26), np.empty((26, self.n))
        for k, a in enumerate(self.groups):
            z = a @ weights.T
            p = np.exp(z - z.max(1, keepdims=True))
            p /= p.sum(1, keepdims=True)
            own = p[:, k].copy()
            p[:, k] -= 1
            values[k] = 0.55 - own.mean() if k else -np.log(own).mean()
            rows[k] = ((p * own[:, None] if k else p).T @ a).ravel() / len(a)
        values[0] += 0.5e-3 * (x @ x)
        rows[0] += 1e-3 * x
        return values, rows


class FairAdult(Workload):
    """Logistic regression whose mean score differs between the sexes by at most 0.02."""

    def __init__(self):
        self.a, self.label = libsvm("adult.svm.gz")
        self.at = self.a.T.tocsr()
        female = self.a[:, 0].toarray().ravel() == 1
        self.side = np.where(female, -1 / female.sum(), 1 / (~female).sum())
        self.shape(self.a.shape[1], 2, 100)

    def evaluate(self, x):
        z = self.a @ x
        p = expit(z)
        gap, slope = self.side @ p, self.at @ (self.side * p * (1 - p))
        loss = softplus(-self.label * z).mean() + 0.5e-5 * (x @ x)
        gradient = self.at @ (p - (self.label > 0)) / len(z) + 1e-5 * x
        return np.array([loss, gap - 0.02, -gap - 0.02]), np.array([gradient, slope, -slope])

    def hessian(self, x, y):
        p = expit(self.a @ x)
        bend = p * (1 - p) * (y[0] / len(p) + (y[1] - y[2]) * self.side * (1 - 2 * p))
        weighted = self.at.copy()
        weighted.data *= bend[weighted.indices]
        return (weighted @ self.a).toarray() + 1e-5 * y[0] * np.eye(self.n)


class SparseSms(Workload):
    """Logistic regression under a sparsity budget: sum_j MCP(x_j) <= 150, with lambda 1, gamma 5.

    MCP(t) = |t| - huber(t), where huber(t) = t^2/10 up to |t| = 5 and |t| - 2.5 beyond.
    The constraint is divided by 150.
    """

    def __init__(self):
        self.a, self.label = libsvm("sms.svm")
        self.at = self.a.T.tocsr()
        self.shape(self.a.shape[1], 1, 100)
        self.l1[1] = 1 / 150

    def evaluate(self, x):
        z = self.label * (self.a @ x)
        clipped = np.clip(x, -5, 5)
        huber = (clipped * (x - clipped / 2)).sum() / 5
        values = [softplus(-z).mean() + 0.5e-4 * (x @ x), -huber / 150 - 1]
        rows = [1e-4 * x - self.at @ (self.label * expit(-z)) / len(z), -clipped / 750]
        return np.array(values), np.array(rows)


class CvarDiamonds(Workload):
    """Least CVaR(0.9) of a Cauchy loss on log price, with the mean loss at most 0.15.

    The last variable is CVaR's threshold; the hinge is a softplus of temperature 0.05.
    """

    limit = 0.15

    def __init__(self):
        features, price = table("diamonds.csv.gz")
        self.a = standardised(features)
        self.target = standardised(np.log(price.astype(float))[:, None])[:, 0]
        self.shape(self.a.shape[1] + 1, 1, 10)

    def evaluate(self, x):
        r = (self.a @ x[:-1] - self.target) * 3
        loss, slope = np.log1p(r * r), 6 * r / (1 + r * r)
        excess = (loss - x[-1]) / 0.05
        tail = expit(excess) / (0.1 * len(r))
        values = [x[-1] + 0.05 * softplus(excess).mean() / 0.1, loss.mean() - self.limit]
        rows = [np.r_[(tail * slope) @ self.a, 1 - tail.sum()], np.r_[slope @ self.a / len(r), 0]]
        return np.array(values), np.array(rows)

    def hessian(self, x, y):
        r = (self.a @ x[:-1] - self.target) * 3
        slope, bend = 6 * r / (1 + r * r), 18 * (1 - r * r) / (1 + r * r) ** 2
        p = expit((np.log1p(r * r) - x[-1]) / 0.05)
        knee = y[0] * p * (1 - p) / 0.005
        h = np.empty((self.n, self.n))
        h[:-1, :-1] = gram(self.a, knee * slope * slope + (y[0] * p / 0.1 + y[1]) * bend)
        h[-1] = h[:, -1] = np.r_[-(knee * slope) @ self.a, knee.sum()]
        return h / len(r)


class SemiSupervisedDna(Workload):
    """Logistic loss on the first 200 rows; the other rows must keep clear of the boundary.

    Constraints on the unlabelled scores z: mean exp(-3 z^2) <= 0.1 and |mean tanh z| <= 0.1.
    """

    def __init__(self):
        features, label = table("dna.csv.gz")
        a = standardised(features)
        self.known = a[:200] * np.where(label[:200] == "n", 1, -1)[:, None]
        self.unknown = a[200:]
        self.shape(a.shape[1], 3, 10)
        self.x0 = self.known.mean(0)

    def evaluate(self, x):
        margin, z = self.known @ x, self.unknown @ x
        bump, side = np.exp(-3 * z * z), np.tanh(z)
        near, tilt = np.array([-6 * z * bump, 1 - side * side]) @ self.unknown / len(z)
        loss = softplus(-margin).mean() + 0.05 * (x @ x)
        values = [loss, bump.mean() - 0.1, side.mean() - 0.1, -side.mean() - 0.1]
        return np.array(values), np.array([0.1 * x - expit(-margin) @ self.known / 200, near, tilt, -tilt])

    def hessian(self, x, y):
        p, z = expit(self.known @ x), self.unknown @ x
        side = np.tanh(z)
        bend = y[1] * (36 * z * z - 6) * np.exp(-3 * z * z) - 2 * (y[2] - y[3]) * side * (1 - side * side)
        return gram(self.unknown, bend / len(z)) + y[0] * (gram(self.known, p * (1 - p) / 200) + 0.1 * np.eye(self.n))


class PortfolioSimplex(Workload):
    """Least variance over the simplex, with mean return >= 0.4 and third central moment >= 1.

    Returns are in per cent a week.
    """

    simplex = True

    def __init__(self):
        returns = 100 * table("returns-sp500-weekly.csv.gz")[0]
        self.mean = returns.mean(0)
        self.centred = returns - self.mean
        self.shape(len(self.mean), 2, 1)
        self.lower[:] = 0
        self.x0 = np.full(self.n, 1 / self.n)

    def evaluate(self, x):
        r = self.centred @ x
        second, third = np.array([2 * r, 3 * r * r]) @ self.centred / len(r)
        values = [(r * r).mean(), 0.4 - self.mean @ x, 1 - (r * r * r).mean()]
        return np.array(values), np.array([second, -self.mean, -third])

    def hessian(self, x, y):
        r = self.centred @ x
        return gram(self.centred, (2 * y[0] - 6 * y[2] * r) / len(r))


class Qcqp(Workload):
    """Dense indefinite quadratics x'Q_i x / 2 + b_i'x + c_i on [-1, 1]^1000, plus 0.05 |x|_1.

    With U_i the row-major n x n draws of seed i + 1, Q_i = (U_i + U_i') / sqrt(3 n), plus I / 2
    for i >= 1. b_i is half the draws of seed 101 + i; c_0 = 0 and c_i = -n / 50.
    """

    def __init__(self, n=1000, m=10):
        u = np.array([uniform(i + 1, n * n).reshape(n, n) for i in range(m + 1)])
        q = (u + u.transpose(0, 2, 1)) / np.sqrt(3 * n)
        q[1:] += np.eye(n) / 2
        self.q = q.reshape(-1, n)
        self.b = np.array([uniform(101 + i, n) / 2 for i in range(m + 1)])
        self.c = np.r_[0, np.full(m, -n / 50)]
        self.shape(n, m, 1)
        self.l1[0] = 0.05

    def evaluate(self, x):
        qx = (self.q @ x).reshape(-1, self.n)
        return (qx / 2 + self.b) @ x + self.c, qx + self.b


WORKLOADS = {
    "np-spam": NeymanPearsonSpam,
    "np-letters": NeymanPearsonLetters,
    "fair-adult": FairAdult,
    "sparse-sms": SparseSms,
    "cvar-diamonds": CvarDiamonds,
    "semi-dna": SemiSupervisedDna,
    "portfolio": PortfolioSimplex,
    "qcqp": Qcqp,
}
