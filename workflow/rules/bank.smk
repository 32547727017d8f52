rule bank_counts:
    """The real samples: from the raw archive if there is one, else as shipped."""
    input:
        raw=plan.bank_files,
        request=requests.job(plan.bank_counts),
    output:
        samples="results/bank/samples.json",
        counts=expand("results/bank/{sample}_counts.csv", sample=bank.SAMPLES),
    log:
        "results/logs/bank_counts.log",
    params:
        python=python,
    shell:
        run_job("--raw {input.raw:q} --samples {output.samples:q} --counts {output.counts:q}")


rule test_bank:
    """The tests of the real samples."""
    input:
        samples="results/bank/samples.json",
        request=requests.job(plan.test_bank),
    output:
        tests="results/bank/tests.csv",
    log:
        "results/logs/test_bank.log",
    params:
        python=python,
    shell:
        run_job("--samples {input.samples:q} --tests {output.tests:q}")
