clusters <- 20
size <- 50
cluster <- rep(seq_len(clusters), each = size)
treatment <- as.numeric(cluster > clusters / 2)
