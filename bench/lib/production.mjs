// graphql-js reads this as it loads. Without it the executor, and so the baseline, is slower than in a deployment.
process.env.NODE_ENV ??= 'production'
