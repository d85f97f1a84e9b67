"""Fits one network of --auto. Arguments: how the paths of its files start, and the fold to leave out.

The layers are those of src/join/auto/network.ts, and the file has them in the order of src/kernels/network-layout.ts.
"""
import base64
import glob
import os
import sys

import numpy as np
import torch
from torch import nn

PAIR_BYTES, CELL_BYTES, RELATIONS, UNITS, WEIGHT_SCALE = 32, 36, 9, 32, 2048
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


class Network(nn.Module):
    def __init__(self, inputs):
        super().__init__()
        # Inputs are brought to one scale, which `written` works back into the weights.
        self.fulls = [255, 1, 255, 1]
        self.means = [own.mean(0) for own in inputs]
        self.spreads = [own.std(0).clamp(min=0.12 * full) for own, full in zip(inputs, self.fulls)]
        cell, cell_figures, pair, table = [own.shape[1] for own in inputs]
        self.cell, self.cell_figures = nn.Linear(cell, UNITS, False), nn.Linear(cell_figures, UNITS, False)
        self.cell_table, self.column = nn.Linear(table, UNITS), nn.Linear(UNITS, UNITS)
        self.pooled, self.pair, self.pair_table = nn.Linear(UNITS, UNITS, False), nn.Linear(pair, UNITS, False), nn.Linear(table, UNITS)
        self.last, self.output = nn.Linear(UNITS, UNITS), nn.Linear(UNITS, 1)
        self.noise = torch.randn(2 ** 22) * FIGURE_NOISE

    def noisy(self, figures):
        start = int(torch.randint(len(self.noise) - figures.numel(), ())) if self.training else 0
        return figures.add_(self.noise[start:start + figures.numel()].view_as(figures)) if self.training else figures

    def forward(self, shapes, filled, inputs):
        cell, cell_figures, pair, table = [own.sub_(mean).div_(spread) for own, mean, spread in zip(inputs, self.means, self.spreads)]
        cell_figures, table = self.noisy(cell_figures), self.noisy(table)
        widths = torch.cat([torch.full((count,), width) for count, width in shapes])
        first = self.cell(cell) + self.cell_figures(cell_figures) + self.cell_table(table).repeat_interleave(widths, 0)
        second = self.column(first.relu_()).relu() * filled
        parts = [own.view(*shape, 2, UNITS // 2).unbind(2) for own, shape in zip(second.split([shape.numel() for shape in shapes]), shapes)]
        sums, maxima = torch.cat([own.sum(1) for own, _ in parts]), torch.cat([own.max(1).values for _, own in parts])
        whole = self.pooled(torch.cat([(1 + sums).sqrt() - 1, maxima], 1)) + self.pair(pair) + self.pair_table(table)
        return self.output(self.last(whole.relu()).relu())[:, 0]

    @torch.no_grad()
    def written(self):
        def unscaled(layer, at):
            weights = layer.weight.T / self.spreads[at][:, None]
            return weights * self.fulls[at], -self.means[at] @ weights

        (cell, a), (cell_figures, b), (cell_table, c) = unscaled(self.cell, 0), unscaled(self.cell_figures, 1), unscaled(self.cell_table, 3)
        (pair, d), (pair_table, e) = unscaled(self.pair, 2), unscaled(self.pair_table, 3)
        parts = [
            torch.zeros(UNITS), cell, self.column.weight.T, self.column.bias, self.pooled.weight.T, pair,
            self.last.weight.T, self.last.bias, self.output.weight, self.output.bias, torch.zeros(3),
            self.pair_table.bias + d + e, pair_table, self.cell_table.bias + a + b + c, cell_table, cell_figures]
        whole = (torch.cat([part.flatten() for part in parts]) * WEIGHT_SCALE).round()
        assert whole.abs().max() < 2 ** 15, 'A weight is too large for 16 bits.'
        return base64.b64encode(whole.numpy().astype('<i2').tobytes()).decode()


def loss_of(network, pairs, size):
    shapes, filled, inputs, labels, weights = pairs.draw(size)
    return nn.functional.binary_cross_entropy_with_logits(network(shapes, filled, inputs), labels, weights) / pairs.mean_weight


def main(stem, fold):
    path = f'{stem}-{fold}'
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(1)
    tables = list(read_tables(stem))
    pairs = Pairs([table for table in tables if table[0] != int(fold)])
    pairs.mean_weight = pairs.draw(50_000)[4].mean()
    network = Network(pairs.draw(20_000)[2])
    optimizer = torch.optim.AdamW(network.parameters(), RATE, weight_decay=DECAY, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimizer, RATE, total_steps=STEPS, pct_start=0.1, anneal_strategy='linear')
    for _ in range(STEPS):
        optimizer.zero_grad()
        loss_of(network, pairs, BATCH).backward()
        nn.utils.clip_grad_norm_(network.parameters(), 0.3)
        optimizer.step()
        schedule.step()
    network.eval()
    report = {'fitted on': pairs}
    if left_out := [table for table in tables if table[0] == int(fold)]:
        report['left out'] = Pairs(left_out)
        report['left out'].mean_weight = pairs.mean_weight
    with torch.no_grad():
        print(os.path.basename(path), *[f'{name}: {own.count} pairs, loss {loss_of(network, own, 300_000):.4f}.' for name, own in report.items()])
    with open(path, 'w') as file:
        file.write(network.written())


main(*sys.argv[1:])
