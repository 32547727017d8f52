rule figure_data:
    """The numbers behind one figure, from the batches of cases that it shows."""
    input:
        recipe="results/{study}/{run_key}/exhibits/{exhibit_key}/recipe.json",
        estimates=each("results/{study}/{run_key}/estimates/{batch}.json", batch=batches_in_figure),
        real_data=real_data,
    output:
        "results/{study}/{run_key}/exhibits/{exhibit_key}/figures/{folder}/{name}.csv",
    log:
        "results/logs/{study}/{run_key}/exhibits/{exhibit_key}/figure_data/{folder}/{name}.log",
    localrule: True
    params:
        call=call,
    shell:
        "{params.call} poissonness.studies.exhibits.figure_data {input.recipe:q}"
        " --sources {input.estimates:q} {input.real_data:q} --output {output:q} 2>{log:q}"


rule plot:
    """Run the figure's notebook on those numbers, with papermill."""
    input:
        recipe="results/{study}/{run_key}/exhibits/{exhibit_key}/recipe.json",
        numbers="results/{study}/{run_key}/exhibits/{exhibit_key}/figures/{folder}/{name}.csv",
    output:
        png="results/{study}/{run_key}/exhibits/{exhibit_key}/figures/{folder}/{name}.png",
        pdf="results/{study}/{run_key}/exhibits/{exhibit_key}/figures/{folder}/{name}.pdf",
        svg="results/{study}/{run_key}/exhibits/{exhibit_key}/figures/{folder}/{name}.svg",
        for_the_article="results/{study}/{run_key}/exhibits/{exhibit_key}/figures/{folder}/{name}.untitled.pdf",
        executed="results/{study}/{run_key}/exhibits/{exhibit_key}/results/notebooks/{folder}/{name}.ipynb",
    log:
        "results/logs/{study}/{run_key}/exhibits/{exhibit_key}/plot/{folder}/{name}.log",
    params:
        call=call,
        notebook=notebook,
    shell:
        "{params.call} poissonness.studies.exhibits.plot {input.recipe:q}"
        " --notebook {params.notebook:q} --numbers {input.numbers:q} --output {output:q} 2>{log:q}"
