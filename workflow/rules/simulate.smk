rule simulate:
    """One case's sample paths, for one shard of replications. Studies share them."""
    output:
        temp("results/paths/{source}/{shard}.records"),
    log:
        "results/logs/simulate/{source}/{shard}.log",
    params:
        module="study.simulate",
        job=described(plan.simulate),
    shell:
        JOB


rule bank_counts:
    """The real samples: from the raw archive if there is one, else as shipped."""
    input:
        BANK_FILES,
    output:
        "results/bank/samples.json",
        expand("results/bank/{sample}_counts.csv", sample=bank.SAMPLES),
    log:
        "results/logs/bank_counts.log",
    params:
        module="papers.bank",
        job=json.dumps({"code": code_digest("poissonness.papers.bank")}),
    shell:
        JOB
