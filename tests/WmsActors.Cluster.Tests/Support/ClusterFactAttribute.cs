[assembly: CollectionBehavior(DisableTestParallelization = true)]

namespace WmsActors.Cluster.Tests.Support;

/// <summary>
/// A test with real nodes and a real PostgreSQL. It needs Linux, root, iproute2 and openssl, and runs only when asked.
/// </summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class ClusterFactAttribute : FactAttribute
{
    public ClusterFactAttribute(string variable = "WMS_CLUSTER_TESTS")
    {
        Variable = variable;
        if (string.IsNullOrEmpty(Environment.GetEnvironmentVariable(variable)))
            Skip = $"{variable} is not set; see docs/cluster.md.";
    }

    public string Variable { get; }
}
