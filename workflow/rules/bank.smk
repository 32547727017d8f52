rule bank_counts:
    """The real samples: from the raw archive if there is one, else as shipped."""
    input:
        unpack(requests.inputs(plan.bank_counts)),
    output:
        samples="results/bank/samples.json",
        counts=expand("results/bank/{sample}_counts.csv", sample=bank.SAMPLES),
    log:
        "results/logs/bank_counts.log",
    params:
        python=python,
    shell:
        RUN_JOB


rule test_bank:
    """The tests of the real samples."""
    input:
        unpack(requests.inputs(plan.test_bank)),
    output:
        tests="results/bank/tests.csv",
    log:
        "results/logs/test_bank.log",
    params:
        python=python,
    shell:
        RUN_JOB
