def figure_data(wildcards):
    figure = exhibit("figures", wildcards)
    if "experiment" in figure.spec["options"]:
        return summary_of(figure.study)
    return "results/bank/samples.json" if "sample" in figure.spec["options"] else []


rule plot:
    """One figure, from its notebook."""
    input:
        figure_data,
        lock.STAMP,
    output:
        in_report("figures/{folder}/{name}.png", "figures"),
        "figures/{folder}/{name}.pdf",
        "results/notebooks/{folder}/{name}.ipynb",
    log:
        "results/logs/plot/{folder}/{name}.log",
    params:
        module="runner.notebook",
        job=described(plan.figure),
        title=lambda wildcards: exhibit("figures", wildcards).spec["title"],
    shell:
        JOB
