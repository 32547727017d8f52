rule plot:
    """One figure, drawn from its numbers by its notebook."""
    input:
        unpack(requests.inputs(plan.plot)),
    output:
        png=in_report("figures/{folder}/{name}.png", "Figures"),
        pdf="figures/{folder}/{name}.pdf",
        executed="results/notebooks/{folder}/{name}.ipynb",
    log:
        "results/logs/plot/{folder}/{name}.log",
    params:
        python=python,
        caption=caption("plot", figure_title),
    shell:
        RUN_JOB
