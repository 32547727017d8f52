# See README.md in this folder.
replications: 10000
seed: 20022014
shard_size: 100000
studies: []
bank_archive: null
figure_style: null
figure_titles: true
