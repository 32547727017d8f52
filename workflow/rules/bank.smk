BANK = plan.bank.folder
BANK_LOGS = logs_of(BANK)


rule count_calls:
    """The real samples: from the bank's raw archive if there is one, else as shipped."""
    input:
        recipe=f"{BANK}/recipe.json",
    output:
        samples=f"{BANK}/samples.json",
        counts=expand(f"{BANK}/{{sample}}_counts.csv", sample=bank.SAMPLES),
    log:
        f"{BANK_LOGS}/count_calls.log",
    localrule: True
    params:
        call=call,
    shell:
        "{params.call} poissonness.replication.bank {input.recipe:q} --output {output:q} 2>{log:q}"


rule test_counts:
    """The tests of the real samples."""
    input:
        recipe=f"{BANK}/recipe.json",
        samples=f"{BANK}/samples.json",
    output:
        f"{BANK}/tests.csv",
    log:
        f"{BANK_LOGS}/test_counts.log",
    params:
        call=call,
    shell:
        "{params.call} poissonness.replication.bank_tests {input.recipe:q}"
        " --samples {input.samples:q} --output {output:q} 2>{log:q}"
