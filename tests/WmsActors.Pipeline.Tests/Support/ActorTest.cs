using Akka.Actor;
using Akka.Configuration;
using Akka.TestKit.Xunit2;
using Microsoft.Extensions.Logging.Abstractions;
using WmsActors.Pipeline.Cluster;
using WmsActors.Pipeline.Journal;
using WmsActors.Plant.Model;

namespace WmsActors.Pipeline.Tests.Support;

/// <summary>A TestKit with a node's own configuration, and a data folder.</summary>
public abstract class ActorTest : TestKit
{
    protected ActorTest()
        : this(new TempFolder())
    {
    }

    private ActorTest(TempFolder folder)
        : base(ConfigurationFactory.ParseString($$"""
            akka.loglevel = OFF
            akka.actor.provider = local
            akka.test.single-expect-default = {{Examples.Patience.TotalSeconds}}s
            akka.test.testkit.startup-timeout = {{Examples.Patience.TotalSeconds}}s
            """).WithFallback(NodeConfiguration.For(new PlantPlan([]), new(folder.Root, "a"))))
    {
        Folder = folder;
    }

    private protected TempFolder Folder { get; }

    private protected NodeServices Node { get; init; } = new("a", TimeProvider.System, NullLogger.Instance);

    private protected JournalDatabase Journal => JournalDatabase.InDirectory(Folder.Root);

    /// <summary>Kills the actor at this path, once there is one, and waits until it is dead.</summary>
    protected async Task KillAsync(string path)
    {
        IActorRef? victim = null;
        await AwaitAssertAsync(
            async () => victim = await Sys.ActorSelection(path).ResolveOne(Examples.Patience), Examples.Patience);
        victim.Tell(Kill.Instance);
        await victim.WatchAsync().WaitAsync(Examples.Patience);
    }

    protected override void AfterAll()
    {
        base.AfterAll();
        Shutdown(Examples.Patience);
        ((SqliteJournal)Journal).Close();
        Folder.Dispose();
    }
}
