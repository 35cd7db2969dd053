using Akka.Actor;
using WmsActors.Formats;
using WmsActors.Pipeline.Journal;

namespace WmsActors.Pipeline.Cluster;

/// <summary>Joins the journal's cluster, or founds it if there is none, and then stays on its roster.</summary>
/// <param name="options">Null for a node that stands alone.</param>
internal sealed class Membership(
    ActorSystem system, NodeServices node, JournalDatabase journal, ClusterOptions? options, IActorRef watch)
{
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan AnswerTimeout = TimeSpan.FromSeconds(2);

    // A first question can get lost, and after the database restarts a cluster needs a moment to take its locks again.
    private static readonly TimeSpan VacancyToBelieve = TimeSpan.FromSeconds(2);

    // A node that was killed looks present for some seconds, to the cluster and to the database.
    private static readonly TimeSpan ConflictToBelieve = TimeSpan.FromSeconds(20);

    private readonly Akka.Cluster.Cluster _cluster = Akka.Cluster.Cluster.Get(system);
    private readonly TaskCompletionSource _up = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private string? _clusterJournalId;
    private long? _vacantSince;
    private long? _conflictSince;

    public Task Up => _up.Task;

    private string RosterAddress => options is null ? "" : _cluster.SelfAddress.ToString();

    /// <summary>Runs until it is cancelled.</summary>
    /// <exception cref="InputException">The cluster is not one that this node may join.</exception>
    /// <exception cref="NodeDownedException">Another cluster has taken the journal.</exception>
    public async Task RunAsync(CancellationToken cancellation)
    {
        _cluster.RegisterOnMemberUp(() => _up.TrySetResult());
        if (journal is not PostgresJournal shared)
        {
            _cluster.Join(_cluster.SelfAddress);
            await Task.Delay(Timeout.InfiniteTimeSpan, node.Time, cancellation);
            return;
        }

        await using var roster = new ClusterRoster(shared);
        var clusterId = await EnterAsync(roster, cancellation);
        if (options is not null)
        {
            watch.Tell(new MemberWatch.Entered(clusterId));
            node.Log.Entered(node.Name, _cluster.SelfAddress.HostPort(), _cluster.State.Members.Count);
        }

        while (true)
        {
            await OpenJournalAsync(cancellation);
            if (IsJournalOpen && !await roster.AttendAsync(clusterId, RosterAddress, cancellation))
                throw new NodeDownedException($"another cluster has taken over {journal}");
            await Task.Delay(Poll, node.Time, cancellation);
        }
    }

    private bool IsJournalOpen => node.JournalId.Task.IsCompletedSuccessfully;

    private async Task<string> EnterAsync(ClusterRoster roster, CancellationToken cancellation)
    {
        var started = node.Time.GetTimestamp();
        string? clusterId = null;
        while (clusterId is null || !Up.IsCompleted)
        {
            await OpenJournalAsync(cancellation);
            var roll = IsJournalOpen ? await roster.ReadAsync(cancellation) : null;
            if (await FindClusterAsync(roll, cancellation) is not { } found)
            {
                if (await TryFoundAsync(roster, roll, cancellation) is { } founded)
                {
                    _cluster.Join(_cluster.SelfAddress);
                    await Up.WaitAsync(cancellation);
                    return founded;
                }

                if (roll is not { IsVacant: true } && node.Time.GetElapsedTime(started) > 3 * VacancyToBelieve)
                    node.Log.WaitingForCluster(
                        roll is null ? $"{journal} is away" : $"the nodes that hold {journal} do not answer");
            }
            else if (MayJoin(found))
            {
                (clusterId, _clusterJournalId) = (found.ClusterId, found.JournalId);
                _cluster.Join(Address.Parse(found.Address));
                await Task.WhenAny(Up, Task.Delay(AnswerTimeout, node.Time, cancellation));
                continue;
            }

            await Task.Delay(Poll, node.Time, cancellation);
        }

        return clusterId;
    }

    private async Task<string?> TryFoundAsync(ClusterRoster roster, ClusterRoster.Roll? roll, CancellationToken cancellation)
    {
        if (roll is not { IsVacant: true })
        {
            _vacantSince = null;
            if (roll is not null && options is null && HasLasted(ref _conflictSince, VacancyToBelieve))
                throw new InputException(
                    $"{journal} is in use by another 'wms run'. To add a node to its cluster, give --listen and --join.");
            return null;
        }

        // A node that has been let into a cluster cannot start another.
        if (_cluster.State.Members.Count > 0)
            throw new NodeDownedException("the cluster that it was joining has gone");
        if (PeersOf(roll).Count > 0 && !HasLasted(ref _vacantSince, VacancyToBelieve))
            return null;

        var clusterId = Guid.NewGuid().ToString("N");
        return await roster.TryFoundAsync(clusterId, RosterAddress, cancellation) ? clusterId : null;
    }

    /// <summary>The other nodes that --join or the roster names.</summary>
    private List<Address> PeersOf(ClusterRoster.Roll? roll)
    {
        var self = _cluster.SelfAddress;
        var seeds = (options?.Join ?? []).Select(seed => self.WithHost(seed.Host).WithPort(seed.Port));
        return [.. seeds.Union((roll?.Addresses ?? []).Select(Address.Parse)).Where(address => address != self)];
    }

    private async Task<ClusterDescription?> FindClusterAsync(ClusterRoster.Roll? roll, CancellationToken cancellation)
    {
        var questions = PeersOf(roll)
            .Where(address => options is not null && address.Protocol == _cluster.SelfAddress.Protocol)
            .Select(address => system.ActorSelection($"{address}/user/{MemberWatch.Name}")
                .Ask<ClusterDescription>(new DescribeCluster(node.Name), AnswerTimeout, cancellation));
        await foreach (var question in Task.WhenEach(questions.ToList()))
        {
            if (question.IsCompletedSuccessfully)
                return await question;
        }

        return null;
    }

    private bool MayJoin(ClusterDescription found)
    {
        _vacantSince = null;
        var self = MemberDescription.Of(_cluster.SelfAddress, _cluster.SelfRoles);
        var others = found.Members.Where(member => member.Address != self.Address).ToList();
        if (IsJournalOpen)
            CheckJournal(node.JournalId.Task.Result, found.JournalId);

        // Digests of different versions cannot be compared: a version may add keys to the plant file.
        var peers = others.FindAll(member => member.Version == self.Version);
        if (peers.Count > 0 && !options!.NewPlant && !peers.Exists(member => member.PlantDigest == self.PlantDigest))
        {
            throw new InputException(
                $"this node's plant file differs from the cluster's, which node {peers[0].Name} runs. " +
                "Give it the same file and line lists, or give --new-plant to start changing the plant node by node.");
        }

        if (others.Find(member => member.Name == self.Name) is not { } namesake)
            return true;
        return HasLasted(ref _conflictSince, ConflictToBelieve)
            ? throw new InputException(
                $"the cluster already has a node named '{self.Name}', at {namesake.Address}. Give another --node.")
            : false;
    }

    private async Task OpenJournalAsync(CancellationToken cancellation)
    {
        if (IsJournalOpen)
            return;
        try
        {
            var id = await journal.OpenAsync(cancellation);
            CheckJournal(id, _clusterJournalId);
            node.JournalId.SetResult(id);
        }
        catch (JournalAwayException away)
        {
            node.Log.JournalFailed(away.Message);
        }
    }

    private void CheckJournal(string own, string? clusters)
    {
        if (clusters is not null && clusters != own)
            throw new InputException(
                $"the cluster writes to another journal than {journal}. Give every node the same --journal.");
    }

    private bool HasLasted(ref long? since, TimeSpan duration) =>
        node.Time.GetElapsedTime(since ??= node.Time.GetTimestamp()) >= duration;
}
