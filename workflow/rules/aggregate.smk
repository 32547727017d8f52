def batches_in_table(wildcards):
    return plan.study(wildcards.study).batches_of_table(f"{wildcards.folder}/{wildcards.name}")


rule aggregate:
    """Each case's powers, means and curves, with standard errors, over all shards of a batch."""
    input:
        recipe=RUN + "/recipe.json",
        pvalues=each(RUN + "/pvalues/{batch}-{shard}.parquet", shard=shards),
        statistics=each(RUN + "/statistics/{batch}-{shard}.npz", shard=shards),
    output:
        RUN + "/estimates/{batch}.json",
    log:
        RUN_LOGS + "/aggregate/{batch}.log",
    params:
        call=call,
    # With @, the names come through a pipe, as there may be too many for a command line.
    shell:
        "{params.call} poissonness.studies.stages.aggregate {input.recipe:q}"
        " --pvalues @<(printf '%s\\n' {input.pvalues:q})"
        " --statistics @<(printf '%s\\n' {input.statistics:q}) --output {output:q} 2>{log:q}"


rule summarise:
    """All of a study's estimates in one file."""
    input:
        recipe=RUN + "/recipe.json",
        estimates=each(RUN + "/estimates/{batch}.json", batch=batches),
    output:
        RUN + "/summary.json",
    log:
        RUN_LOGS + "/summarise.log",
    localrule: True
    params:
        call=call,
    shell:
        "{params.call} poissonness.studies.summary {input.recipe:q}"
        " --estimates {input.estimates:q} --output {output:q} 2>{log:q}"


rule tabulate:
    """One table, from the batches of cases that it shows."""
    input:
        recipe=EXHIBIT + "/recipe.json",
        estimates=each(RUN + "/estimates/{batch}.json", batch=batches_in_table),
    output:
        multiext(EXHIBIT + "/tables/{folder}/{name}", ".csv", ".md", ".tex"),
    log:
        EXHIBIT_LOGS + "/tabulate/{folder}/{name}.log",
    localrule: True
    params:
        call=call,
    shell:
        "{params.call} poissonness.studies.exhibits.tabulate {input.recipe:q}"
        " --estimates {input.estimates:q} --output {output:q} 2>{log:q}"
