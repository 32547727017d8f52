rule plot:
    """One figure, drawn from its numbers by its notebook."""
    input:
        numbers="figures/{folder}/{name}.csv",
        request=requests.job(plan.plot),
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
        run_job("--numbers {input.numbers:q} --png {output.png:q} --executed {output.executed:q}")
