"""Fits an ensemble of --auto. Arguments: how the paths of its files start, the fold to leave out, and how many networks.

The layers are those of src/join/auto/network.ts, and the file has them in the order of src/kernels/network-layout.ts.
"""
import base64
import glob
import os
import sys

import numpy as np
import torch
from torch import nn

PAIR_BYTES, CELL_BYTES, RELATIONS, UNITS, WEIGHT_SCALE = 40, 36, 9, 32, 1024
# Pairs are padded to one of these numbers of columns, so that each group is pooled as one array.
WIDTHS = [1, 2, 3, 4, 6, 8, 12, 18, 32, 64]
STEPS, BATCH, RATE, DECAY = 22_000, 1024, 0.008, 0.05
# A table's figures could tell the network which source it is from. Noise makes it go by what they mean.
FIGURE_NOISE = 0.2


def read_tables(stem):
    for path in sorted(glob.glob(f'{stem}-pairs-*')):
        raw = np.fromfile(path, np.uint8)
        numbers, at = raw.view(np.float32), 0
        while at < len(numbers):
            fold, columns, count, table_size, cell_size = map(int, numbers[at:at + 5])
            sizes = [5, table_size, columns * RELATIONS * cell_size, count, count, count * (PAIR_BYTES + columns * CELL_BYTES) // 4]
            _, table, cells, labels, weights, pairs = np.split(numbers[at:at + sum(sizes)], np.cumsum(sizes)[:-1])
            at += sum(sizes)
            if count > 0 and columns <= WIDTHS[-1]:
                yield fold, columns, table, cells.reshape(-1, cell_size), labels, weights, pairs.view(np.uint8).reshape(count, -1)


class Pairs:
    """The pairs of some tables, by width. Row 0 of the cells' figures stands for padding."""

    def __init__(self, tables):
        groups, first = {}, 1
        for number, (_, columns, _, cells, labels, weights, pairs) in enumerate(tables):
            padding = next(width for width in WIDTHS if width >= columns) - columns
            own = pairs[:, PAIR_BYTES:].reshape(len(pairs), columns, CELL_BYTES)
            rows = first + RELATIONS * np.arange(columns) + own[:, :, 0]
            first += len(cells)
            groups.setdefault(columns + padding, []).append((
                np.pad(own[:, :, 1:], ((0, 0), (0, padding), (0, 0))), np.pad(rows, ((0, 0), (0, padding))),
                pairs[:, :PAIR_BYTES], np.full(len(pairs), number), labels, weights))
        self.groups = [[torch.from_numpy(np.concatenate(part)) for part in zip(*group)] for group in groups.values()]
        self.tables = torch.from_numpy(np.stack([table[2] for table in tables]))
        self.cells = torch.from_numpy(np.concatenate([tables[0][3][:1]] + [table[3] for table in tables]))
        self.count = sum(len(group[0]) for group in self.groups)

    def draw(self, size):
        """Per width the shape of its cells; and the inputs, labels and weights of all."""
        picks = [torch.randint(len(group[0]), (max(1, round(size * len(group[0]) / self.count)),)) for group in self.groups]
        cells, rows, pairs, tables, labels, weights = zip(*[[part.index_select(0, pick) for part in group] for group, pick in zip(self.groups, picks)])
        flat = torch.cat([own.flatten() for own in rows])
        inputs = [torch.cat([own.flatten(0, 1) for own in cells]).float(), self.cells.index_select(0, flat), torch.cat(pairs).float(), self.tables[torch.cat(tables)]]
        return [own.shape for own in rows], (flat > 0)[:, None], inputs, torch.cat(labels), torch.cat(weights)


class Layer(nn.Module):
    """A linear layer for each member."""

    def __init__(self, members, inputs, outputs=UNITS):
        super().__init__()
        self.weight = nn.Parameter((2 * torch.rand(members, inputs, outputs) - 1) / inputs ** 0.5)
        self.bias = nn.Parameter(torch.zeros(members, 1, outputs))

    def forward(self, inputs):
        return torch.baddbmm(self.bias, inputs.expand(len(self.weight), -1, -1), self.weight)


def as_byte(weights):
    """The signed roots that are stored, and the weights that those stand for."""
    roots = (weights.sign() * (weights.abs() * WEIGHT_SCALE).sqrt()).round()
    assert roots.abs().max() < 128, 'A weight is too large for a byte.'
    return roots, roots * roots.abs() / WEIGHT_SCALE


class Ensemble(nn.Module):
    """Networks that start apart, and are fitted side by side on the same pairs."""

    def __init__(self, inputs, members):
        super().__init__()
        # Inputs are brought to one scale, which `written` works back into the weights.
        self.fulls = [255, 1, 255, 1]
        self.means = [own.mean(0) for own in inputs]
        self.spreads = [own.std(0).clamp(min=0.12 * full) for own, full in zip(inputs, self.fulls)]
        self.sizes = cell, cell_figures, pair, table = [own.shape[1] for own in inputs]
        self.cell, self.cell_table = Layer(members, cell + cell_figures), Layer(members, table)
        self.column, self.pooled, self.pair = Layer(members, UNITS), Layer(members, UNITS), Layer(members, pair + table)
        self.last, self.output = Layer(members, UNITS), Layer(members, UNITS, 1)
        self.noise = torch.randn(2 ** 22) * FIGURE_NOISE

    def noisy(self, figures):
        start = int(torch.randint(len(self.noise) - figures.numel(), ())) if self.training else 0
        return figures.add_(self.noise[start:start + figures.numel()].view_as(figures)) if self.training else figures

    def forward(self, shapes, filled, inputs):
        """Log-odds by member and pair."""
        cell, cell_figures, pair, table = [own.sub_(mean).div_(spread) for own, mean, spread in zip(inputs, self.means, self.spreads)]
        cell_figures, table = self.noisy(cell_figures), self.noisy(table)
        widths = torch.cat([torch.full((count,), width) for count, width in shapes])
        first = self.cell(torch.cat([cell, cell_figures], 1)) + self.cell_table(table).repeat_interleave(widths, 1)
        second = self.column(first.relu_()).relu() * filled
        parts = [own.unflatten(1, shape).chunk(2, 3) for own, shape in zip(second.split([shape.numel() for shape in shapes], 1), shapes)]
        sums, maxima = torch.cat([own.sum(2) for own, _ in parts], 1), torch.cat([own.amax(2) for _, own in parts], 1)
        whole = self.pooled(torch.cat([(1 + sums).sqrt() - 1, maxima], 2)) + self.pair(torch.cat([pair, table], 1))
        return self.output(self.last(whole.relu()).relu())[:, :, 0]

    @torch.no_grad()
    def written(self, member):
        def unscaled(weights, at):
            """The bias is worked out from the rounded weights, so that their errors cancel on a typical pair."""
            rounded = as_byte(weights * self.fulls[at] / self.spreads[at][:, None])[1]
            return rounded, -self.means[at] / self.fulls[at] @ rounded

        (cell, a), (cell_figures, b) = map(unscaled, self.cell.weight[member].split(self.sizes[:2]), [0, 1])
        (pair, d), (pair_table, e) = map(unscaled, self.pair.weight[member].split(self.sizes[2:]), [2, 3])
        cell_table, c = unscaled(self.cell_table.weight[member], 3)
        column, last, output = [[layer.weight[member], layer.bias[member]] for layer in [self.column, self.last, self.output]]
        parts = [
            torch.zeros(UNITS), cell, *column, self.pooled.weight[member], pair, *last, *output, torch.zeros(3),
            self.pair.bias[member] + self.pooled.bias[member] + d + e, pair_table,
            self.cell.bias[member] + self.cell_table.bias[member] + a + b + c, cell_table, cell_figures]
        roots = as_byte(torch.cat([part.flatten() for part in parts]))[0]
        return base64.b64encode(roots.numpy().astype(np.int8).tobytes()).decode()


def losses_of(ensemble, pairs, size):
    """Of each member, and last, of their mean log-odds."""
    shapes, filled, inputs, labels, weights = pairs.draw(size)
    log_odds = ensemble(shapes, filled, inputs)
    log_odds = torch.cat([log_odds, log_odds.mean(0, True)])
    losses = nn.functional.binary_cross_entropy_with_logits(log_odds, labels.expand_as(log_odds), reduction='none')
    return losses @ weights / len(labels) / pairs.mean_weight


def main(stem, fold, members):
    path = f'{stem}-{fold}'
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(1)
    tables = list(read_tables(stem))
    pairs = Pairs([table for table in tables if table[0] != int(fold)])
    pairs.mean_weight = pairs.draw(50_000)[4].mean()
    ensemble = Ensemble(pairs.draw(20_000)[2], int(members))
    optimizer = torch.optim.AdamW(ensemble.parameters(), RATE, weight_decay=DECAY, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimizer, RATE, total_steps=STEPS, pct_start=0.1, anneal_strategy='linear')
    for _ in range(STEPS):
        optimizer.zero_grad()
        losses_of(ensemble, pairs, BATCH)[:-1].sum().backward()
        nn.utils.clip_grad_norm_(ensemble.parameters(), 0.3 * int(members) ** 0.5)
        optimizer.step()
        schedule.step()
    ensemble.eval()
    report = {'fitted on': pairs}
    if left_out := [table for table in tables if table[0] == int(fold)]:
        report['left out'] = Pairs(left_out)
        report['left out'].mean_weight = pairs.mean_weight
    with torch.no_grad():
        for name, own in report.items():
            losses = sum(losses_of(ensemble, own, 30_000) for _ in range(10)) / 10
            print(f'{os.path.basename(path)}, {name}: {own.count} pairs, loss {losses[:-1].mean():.4f} alone and {losses[-1]:.4f} together.')
    with open(path, 'w') as file:
        file.write('\n'.join(map(ensemble.written, range(int(members)))))


main(*sys.argv[1:])
