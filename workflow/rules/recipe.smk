# A result is kept under the key of its recipe: a hash of the settings, the code and the libraries.
# So a file that exists is current. A table or a figure has a second key, for its title and its look.
wildcard_constraints:
    run_key=KEY,
    exhibit_key=KEY,


rule recipe:
    """Write down what a key stands for. Each job takes its settings from here."""
    output:
        "results/{keyed}/recipe.json",
    log:
        "results/logs/{keyed}/recipe.log",
    wildcard_constraints:
        keyed=f".+/{KEY}",
    localrule: True
    params:
        text=lambda wildcards: plan.keyed_at(f"results/{wildcards.keyed}").recipe.text,
    shell:
        "printf %s {params.text:q} >{output:q} 2>{log:q}"
