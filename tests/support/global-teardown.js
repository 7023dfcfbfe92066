module.exports = () => globalThis.postgresCluster?.destroy();
