def batches_in_figure(wildcards):
    return plan.study(wildcards.study).batches_of_figure(f"{wildcards.folder}/{wildcards.name}")


def real_data(wildcards):
    shows_it = plan.study(wildcards.study).study.numbers[wildcards.name].source == "bank"
    return [plan.bank.folder + "/tests.csv"] if shows_it else []


def notebook(wildcards, output):
    """One in notebooks/, or a user's own. Its content is part of the figure's key."""
    return str(PROJECT / plan.study(wildcards.study).study.figures[wildcards.name].notebook)


rule figure_data:
    """The numbers behind one figure, from the batches of cases that it shows."""
    input:
        recipe=EXHIBIT + "/recipe.json",
        estimates=each(RUN + "/estimates/{batch}.json", batch=batches_in_figure),
        real_data=real_data,
    output:
        EXHIBIT + "/figures/{folder}/{name}.csv",
    log:
        EXHIBIT_LOGS + "/figure_data/{folder}/{name}.log",
    localrule: True
    params:
        call=call,
    shell:
        "{params.call} poissonness.studies.exhibits.figure_data {input.recipe:q}"
        " --sources {input.estimates:q} {input.real_data:q} --output {output:q} 2>{log:q}"


rule plot:
    """Run the figure's notebook on those numbers, with papermill."""
    input:
        recipe=EXHIBIT + "/recipe.json",
        numbers=EXHIBIT + "/figures/{folder}/{name}.csv",
    output:
        png=EXHIBIT + "/figures/{folder}/{name}.png",
        pdf=EXHIBIT + "/figures/{folder}/{name}.pdf",
        executed=EXHIBIT + "/results/notebooks/{folder}/{name}.ipynb",
    log:
        EXHIBIT_LOGS + "/plot/{folder}/{name}.log",
    params:
        call=call,
        notebook=notebook,
    shell:
        "{params.call} poissonness.studies.exhibits.plot {input.recipe:q}"
        " --notebook {params.notebook:q} --numbers {input.numbers:q} --output {output:q} 2>{log:q}"
