using System.Buffers.Binary;
using System.Net.Sockets;
using WmsActors.ControlRoom.Modbus;
using WmsActors.Pipeline.Journal;
using WmsActors.Plant;
using WmsActors.Plant.Model;
using WmsActors.Spectroscopy.Retrieval;
using static WmsActors.Clients.Tests.Support.FedBoard;

namespace WmsActors.Clients.Tests;

/// <summary>Over a socket, byte by byte. Path a has block 1 and b block 3.</summary>
public sealed class ModbusTests : IAsyncLifetime
{
    private const string AskForCheck = "0001 0000 0006 01 04 0000 0002", Check = "0001 0000 0007 01 04 04 449A5000";

    private readonly FedBoard _fed = new(Path("a"), Path("b", block: 3));
    private readonly ModbusServer _server = ModbusServer.Listen("127.0.0.1:0");

    public Task InitializeAsync()
    {
        _server.Serve(_fed.Board, _fed, TimeProvider.System);
        return Task.CompletedTask;
    }

    public Task DisposeAsync() => _server.DisposeAsync().AsTask();

    [Theory]
    [InlineData(AskForCheck, Check)]
    [InlineData("BEEF 0000 0006 FF 03 0001 0003", "BEEF 0000 0009 FF 03 06 5000 0001 0002")]
    [InlineData("0001 0000 0006 00 04 00C7 0002", "0001 0000 0007 00 04 04 0000 7FC0")]
    [InlineData("0001 0000 0006 01 06 00C8 0001", "0001 0000 0003 01 86 01")]
    [InlineData("0001 0000 0009 01 10 00C8 0001 02 0001", "0001 0000 0003 01 90 01")]
    [InlineData("0001 0000 0006 01 01 FFFF 0000", "0001 0000 0003 01 81 01")]
    [InlineData("0001 0000 0006 01 04 FFFF 0000", "0001 0000 0003 01 84 03")]
    [InlineData("0001 0000 0006 01 03 0000 007E", "0001 0000 0003 01 83 03")]
    [InlineData("0001 0000 0002 01 04", "0001 0000 0003 01 84 03")]
    [InlineData("0001 0000 0007 01 04 0000 0002 00", "0001 0000 0003 01 84 03")]
    [InlineData("0001 0000 0006 01 04 018F 0002", "0001 0000 0003 01 84 02")]
    [InlineData("0001 0000 0006 01 04 0320 0001", "0001 0000 0003 01 84 02")]
    [InlineData("0001 0000 0006 01 04 FFFF 007D", "0001 0000 0003 01 84 02")]
    public async Task Each_request_gets_its_reply_and_the_connection_goes_on(string request, string reply)
    {
        await using var client = await ConnectAsync();

        await ExchangeAsync(client, request, reply);
        await ExchangeAsync(client, AskForCheck, Check);
    }

    [Fact]
    public async Task A_paths_registers_are_its_latest_result_and_NaN_when_that_is_invalid_or_stale()
    {
        await using var client = await ConnectAsync();
        async Task<string> BlockAsync()
        {
            var bytes = (byte[])[.. await ReadAsync(client, 600, 125), .. await ReadAsync(client, 725, 75)];
            float Float(int offset) => BinaryPrimitives.ReadSingleBigEndian(bytes.AsSpan(2 * offset));
            uint Long(int offset) => BinaryPrimitives.ReadUInt32BigEndian(bytes.AsSpan(2 * offset));
            ushort Word(int offset) => BinaryPrimitives.ReadUInt16BigEndian(bytes.AsSpan(2 * offset));
            return $"{Float(0)} {Float(2)} {Float(4)} {Float(6)} | {Float(22)} {Float(24)}"
                + $" | {Float(164)} {Float(166)} {Float(168)}"
                + $" | status {Word(8)} flags {Word(9)} #{Long(10)} {Float(12)} s seq {Long(14)} at {Long(16)}.{Word(18)}"
                + $" alarms {Word(19)} {Word(20)}";
        }

        const string Values = "1000.25 0.5 0.5 1.5 | 0.125 NaN | 0.75 0.5 NaN", None = "NaN NaN NaN NaN | NaN NaN | NaN NaN NaN";
        Assert.Equal($"{None} | status 1 flags 2 #0 NaN s seq 0 at 0.0 alarms 0 0", await BlockAsync());

        _fed.Commit("b", Measured(5), new AlarmChanged(Noon, "x", Active: true), new AlarmChanged(Noon, "y", Active: true),
            new AlarmAcknowledged(Noon, "y", "me"), new PressureSet(Noon, 1.5, "me"));
        _fed.Clock.Pass(2);
        Assert.Equal($"{Values} | status 0 flags 13 #1 2 s seq 5 at 1767614401.250 alarms 2 1", await BlockAsync());
        Assert.Equal("0002000100020001", Convert.ToHexString(await ReadAsync(client, 3, 4)));

        _fed.Clock.Pass(60);
        Assert.Equal($"{None} | status 1 flags 14 #1 62 s seq 5 at 1767614401.250 alarms 2 1", await BlockAsync());

        foreach (var (status, expected) in new[]
        {
            (ResultStatus.Failure, $"{None} | status 1 flags 12"), (ResultStatus.Check, $"{None} | status 2 flags 12"),
            (ResultStatus.OutOfSpec, $"{Values} | status 3 flags 13"),
            (ResultStatus.Maintenance, $"{Values} | status 4 flags 13"),
        })
        {
            _fed.Commit("b", Measured(6, Good with { Status = status }));
            Assert.StartsWith(expected, await BlockAsync());
        }
    }

    [Fact]
    public async Task One_request_never_mixes_two_results()
    {
        await using var client = await ConnectAsync();
        using var enough = new CancellationTokenSource();
        _fed.Commit("a", Measured(1, Good with { TemperatureK = 1 }));
        var committing = Task.Run(async () =>
        {
            for (var sequence = 2; !enough.IsCancellationRequested; sequence++, await Task.Yield())
                _fed.Commit("a", Measured(sequence, Good with { TemperatureK = sequence % 1000 }));
        });

        for (var seen = new HashSet<uint>(); seen.Count < 200;)
        {
            var block = await ReadAsync(client, 200, 125);
            var counter = BinaryPrimitives.ReadUInt32BigEndian(block.AsSpan(20));
            Assert.Equal(counter % 1000, BinaryPrimitives.ReadSingleBigEndian(block));
            seen.Add(counter);
        }

        await enough.CancelAsync();
        await committing;
    }

    [Fact]
    public async Task Requests_may_be_cut_anywhere_and_sent_without_waiting()
    {
        await using var client = await ConnectAsync();
        foreach (var piece in Bytes(string.Concat(Enumerable.Repeat(AskForCheck, 20))).Chunk(5))
        {
            await client.WriteAsync(piece);
            await Task.Delay(1);
        }

        await ExchangeAsync(
            client, string.Concat(Enumerable.Repeat(AskForCheck, 20)), string.Concat(Enumerable.Repeat(Check, 40)));
    }

    [Theory]
    [InlineData("0001 0001 0006")]
    [InlineData("0001 0000 0001")]
    [InlineData("0001 0000 00FF")]
    [InlineData("4745 5420 2F20")]
    public async Task What_is_not_Modbus_ends_its_connection(string header)
    {
        await using var client = await ConnectAsync();

        await client.WriteAsync(Bytes(header));

        await AssertClosedAsync(client);
    }

    [Fact]
    public async Task A_client_that_stops_in_mid_request_is_closed()
    {
        _server.IdleLimit = TimeSpan.FromMilliseconds(100);
        await using var client = await ConnectAsync();

        await client.WriteAsync(Bytes("0001 0000 0006 01"));

        await AssertClosedAsync(client);
    }

    [Fact]
    public async Task Silent_connections_past_the_limit_displace_each_other_and_not_a_client_that_polls()
    {
        await using var polling = await ConnectAsync();
        await ExchangeAsync(polling, AskForCheck, Check);
        var silent = new List<NetworkStream>();
        for (var i = 0; i < ModbusServer.MaxConnections; i++)
            silent.Add(await ConnectAsync());

        await AssertClosedAsync(silent[0]);
        await ExchangeAsync(polling, AskForCheck, Check);
        await ExchangeAsync(silent[^1], AskForCheck, Check);
        silent.ForEach(client => client.Dispose());
    }

    [Fact]
    public void Adding_a_path_or_a_species_moves_no_register_and_there_is_room_for_326_paths()
    {
        var plant = PlantOf(Path("a"), Path("b"));
        var carbon =
            PlantFile.Load(System.IO.Path.Combine(AppContext.BaseDirectory, "config", "many-lines", "plant.toml")).Stations[0].Lasers;
        var grown = plant.Stations[0] with
        {
            Paths = [Path("new", block: 3), Path("a"), Path("b"), Path("last")],
            Lasers = [.. plant.Stations[0].Lasers, carbon[^1]],
        };
        var many = new RegisterMap(PlantOf(Enumerable.Range(1, 328).Select(number => Path($"p{number}"))));

        var registers = new RegisterMap(new PlantPlan([grown])).Registers().ToHashSet();

        Assert.Superset(new RegisterMap(plant).Registers().ToHashSet(), registers);
        Assert.Contains(new MappedRegister(830, "float32", "last", "mole_fraction.CO"), registers);
        Assert.Equal((65_366, "p326"), many.Registers().Select(register => (register.Address, register.Path)).Last());
        Assert.Contains("leaves out 2, from p327", Assert.Single(many.Omissions));
    }

    [Fact]
    public async Task Check_prints_the_map_and_run_refuses_a_bad_address_before_it_starts()
    {
        using var folder = new TempFolder();
        (await Wms.RunAsync("init", folder.Root)).Succeeded();
        var first = BuiltInPlant.Load().Stations[0].Paths[0].Name;

        var map = (await Wms.RunAsync("check", "--config", folder.PathOf("plant.toml"), "--modbus", "--format", "csv"))
            .Succeeded();

        Assert.Equal(["address,type,path,name", "0,float32,,word_order_check"], map.Lines[..2]);
        Assert.Contains($"222,float32,{first},mole_fraction.H2O", map.Lines);
        foreach (var address in new[] { "502", "127.0.0.1:70000", $"{_server.EndPoint}" })
            (await Wms.RunAsync("run", "--http", "off", "--data", folder.PathOf("data"), "--modbus", address))
                .Refused("--modbus", address);
        Assert.False(Directory.Exists(folder.PathOf("data")));
    }

    private static byte[] Bytes(string hex) => Convert.FromHexString(hex.Replace(" ", "", StringComparison.Ordinal));

    private static async Task<byte[]> ReceiveAsync(NetworkStream client, int count)
    {
        var bytes = new byte[count];
        await client.ReadExactlyAsync(bytes).AsTask().WaitAsync(Waiting.Patience);
        return bytes;
    }

    private static async Task ExchangeAsync(NetworkStream client, string request, string reply)
    {
        await client.WriteAsync(Bytes(request));
        Assert.Equal(Bytes(reply), await ReceiveAsync(client, Bytes(reply).Length));
    }

    private static async Task<byte[]> ReadAsync(NetworkStream client, int first, int count)
    {
        await ExchangeAsync(
            client, $"0007 0000 0006 01 04 {first:X4} {count:X4}", $"0007 0000 {3 + 2 * count:X4} 01 04 {2 * count:X2}");
        return await ReceiveAsync(client, 2 * count);
    }

    private static Task<IOException> AssertClosedAsync(NetworkStream client) =>
        Assert.ThrowsAnyAsync<IOException>(() => ReceiveAsync(client, 1));

    private async Task<NetworkStream> ConnectAsync()
    {
        var socket = new Socket(_server.EndPoint.AddressFamily, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        await socket.ConnectAsync(_server.EndPoint);
        return new(socket, ownsSocket: true);
    }
}
