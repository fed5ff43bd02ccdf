# The peers in mgcv, on two threads. Prints seconds, then the MSE or AUC on the rows with split = test.
# Usage: Rscript peer.R TABLE.csv RESPONSE [TERMS]
# Without TERMS, the candidates get weights that vary as smooths of the first two columns, with 150 basis functions each.
suppressMessages(library(mgcv))
arguments <- commandArgs(trailingOnly = TRUE)
data <- read.csv(arguments[1], stringsAsFactors = TRUE)
colnames(data)[1:2] <- c("px", "py")
response <- arguments[2]
is_binary <- all(data[[response]] %in% c(0, 1))
means <- colnames(data)[endsWith(colnames(data), "_mean")]
terms <- if (length(arguments) > 2) arguments[3] else paste0("s(px, py, k = 150", c("", paste0(", by = ", means)), ")", collapse = " + ")
held_out <- data$split == "test"

started <- Sys.time()
model <- bam(as.formula(paste(response, "~", terms)), family = if (is_binary) "binomial" else "gaussian",
             data = data[!held_out, ], discrete = TRUE, nthreads = 2)
guess <- predict(model, data[held_out, ], type = "response")
elapsed <- as.numeric(difftime(Sys.time(), started, units = "secs"))

truth <- data[held_out, response]
score <- if (is_binary) mean(outer(guess[truth == 1], guess[truth == 0], ">")) else mean((truth - guess)^2)
cat(elapsed, score, "\n")
