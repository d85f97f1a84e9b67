"""Deduplicates a CSV file of people by the recipe of Splink's tutorial, and prints each row's cluster and the peak memory as JSON.

The second argument gives each column's role, and the columns to block on, as splink.ts writes them.
"""
import json
import logging
import resource
import sys

import pandas as pd
import splink.comparison_library as cl
from splink import DuckDBAPI, Linker, SettingsCreator, block_on

COMPARISONS = {
    'name': cl.NameComparison,
    'date': lambda column: cl.DateOfBirthComparison(column, input_is_string=True),
    'email': cl.EmailComparison,
    'postcode': cl.PostcodeComparison,
    'text': lambda column: cl.DamerauLevenshteinAtThresholds(column, [1, 2]),
    'exact': lambda column: cl.ExactMatch(column).configure(term_frequency_adjustments=True),
}

recipe = json.loads(sys.argv[2])
table = pd.read_csv(sys.argv[1], dtype=str).astype(object)
table['unique_id'] = range(len(table))
rules = [block_on(*columns) for columns in recipe['blocks']]
comparisons = [COMPARISONS[role](column) for column, role in recipe['roles'].items()]
settings = SettingsCreator('dedupe_only', comparisons=comparisons, blocking_rules_to_generate_predictions=rules)
linker = Linker(table, settings, DuckDBAPI())
logging.disable(logging.WARNING)
linker.training.estimate_probability_two_random_records_match([block_on(*columns) for columns in recipe['sure']], recall=0.7)
linker.training.estimate_u_using_random_sampling(max_pairs=1e6, seed=1)
for rule in rules[:2]:
    linker.training.estimate_parameters_using_expectation_maximisation(rule)
pairs = linker.inference.predict(threshold_match_probability=0.2)
clusters = linker.clustering.cluster_pairwise_predictions_at_threshold(pairs, 0.5).as_pandas_dataframe()
labels = clusters.sort_values('unique_id')['cluster_id'].tolist()
print(json.dumps({'labels': labels, 'kilobytes': resource.getrusage(resource.RUSAGE_SELF).ru_maxrss}))
