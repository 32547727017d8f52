rule aggregate:
    """Each case's powers, means and curves, with standard errors, over all shards of a batch."""
    input:
        recipe="results/{study}/{run_key}/recipe.json",
        pvalues=each("results/{study}/{run_key}/pvalues/{batch}-{shard}.parquet", shard=shards),
        statistics=each("results/{study}/{run_key}/statistics/{batch}-{shard}.npz", shard=shards),
    output:
        "results/{study}/{run_key}/estimates/{batch}.json",
    log:
        "results/logs/{study}/{run_key}/aggregate/{batch}.log",
    wildcard_constraints:
        batch=r"\d+",
    params:
        call=call,
    # With @, the names come through a pipe, as there may be too many for a command line.
    shell:
        "{params.call} poissonness.studies.stages.aggregate {input.recipe:q}"
        " --pvalues @<(printf '%s\\n' {input.pvalues:q})"
        " --statistics @<(printf '%s\\n' {input.statistics:q}) --output {output:q} 2>{log:q}"


rule compare:
    """Size-adjusted powers, paired differences and sizes for a power, if the study asks for them."""
    input:
        recipe="results/{study}/{run_key}/recipe.json",
        estimates=each("results/{study}/{run_key}/estimates/{batch}.json", batch=batches),
        pvalues=each(
            "results/{study}/{run_key}/pvalues/{batch}-{shard}.parquet",
            batch=batches,
            shard=shards,
        ),
    output:
        "results/{study}/{run_key}/estimates/compared.json",
    log:
        "results/logs/{study}/{run_key}/compare.log",
    params:
        call=call,
    shell:
        "{params.call} poissonness.studies.stages.compare {input.recipe:q}"
        " --estimates {input.estimates:q} --pvalues @<(printf '%s\\n' {input.pvalues:q})"
        " --output {output:q} 2>{log:q}"


rule summarise:
    """All of a study's estimates in one file."""
    input:
        recipe="results/{study}/{run_key}/recipe.json",
        estimates=each(
            "results/{study}/{run_key}/estimates/{batch}.json", batch=batches_and_comparisons
        ),
    output:
        "results/{study}/{run_key}/summary.json",
    log:
        "results/logs/{study}/{run_key}/summarise.log",
    localrule: True
    params:
        call=call,
    shell:
        "{params.call} poissonness.studies.summary {input.recipe:q}"
        " --estimates {input.estimates:q} --output {output:q} 2>{log:q}"


rule tabulate:
    """One table, from the batches of cases that it shows."""
    input:
        recipe="results/{study}/{run_key}/exhibits/{exhibit_key}/recipe.json",
        estimates=each("results/{study}/{run_key}/estimates/{batch}.json", batch=batches_in_table),
    output:
        multiext(
            "results/{study}/{run_key}/exhibits/{exhibit_key}/tables/{folder}/{name}",
            ".csv",
            ".md",
            ".tex",
        ),
    log:
        "results/logs/{study}/{run_key}/exhibits/{exhibit_key}/tabulate/{folder}/{name}.log",
    localrule: True
    params:
        call=call,
    shell:
        "{params.call} poissonness.studies.exhibits.tabulate {input.recipe:q}"
        " --estimates {input.estimates:q} --output {output:q} 2>{log:q}"
