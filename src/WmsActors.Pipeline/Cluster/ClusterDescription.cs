using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Serialization;
using Akka.Cluster;
using WmsActors.Pipeline.Journal;
using WmsActors.Plant.Model;

namespace WmsActors.Pipeline.Cluster;

/// <summary>From a node that wants to join. Only a member answers, with a <see cref="ClusterDescription"/>.</summary>
internal sealed record DescribeCluster(string Asker) : ISerialized;

/// <param name="Address">The member that answers.</param>
/// <param name="ClusterId">Drawn when the cluster was founded.</param>
/// <param name="JournalId">The journal that the member writes to, if it has reached it yet.</param>
internal sealed record ClusterDescription(
    string Address, string ClusterId, string? JournalId, ImmutableArray<MemberDescription> Members)
    : ISerialized;

/// <summary>What every member knows of every other: it travels in the member's roles.</summary>
internal sealed record MemberDescription(string Name, string Address, string PlantDigest, string Version)
{
    private const string NameRole = "name=";
    private const string PlantRole = "plant=";
    private const string VersionRole = "version=";

    private static readonly JsonSerializerOptions Canonical = new()
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };

    public static MemberDescription Of(Member member) => Of(member.Address, member.Roles);

    public static MemberDescription Of(Akka.Actor.Address address, IReadOnlyCollection<string> roles)
    {
        string Role(string prefix) =>
            roles.FirstOrDefault(role => role.StartsWith(prefix, StringComparison.Ordinal))?[prefix.Length..] ?? "";
        return new(Role(NameRole), address.ToString(), Role(PlantRole), Role(VersionRole));
    }

    /// <summary>The digest is of what the plant file means, line data included, so comments and layout may differ.</summary>
    public static string[] RolesFor(string name, PlantPlan plant) =>
    [
        NameRole + name,
        PlantRole + Convert.ToHexStringLower(SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(plant, Canonical)), 0, 6),
        VersionRole + typeof(MemberDescription).Assembly.GetName().Version!.ToString(3),
    ];
}
