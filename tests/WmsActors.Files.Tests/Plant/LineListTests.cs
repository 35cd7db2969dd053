using System.Text;
using WmsActors.Formats.Lines;
using WmsActors.Spectroscopy.Lines;

namespace WmsActors.Files.Tests.Plant;

public sealed class LineListTests : PlantFolderFixture
{
    private const string Record = " 11 7185.597300 5.931E-22 7.500E-01.04130.195 1045.05780.65-.013459";
    private const string OwnAbsorber =
        "[[isotopologue]]\nmolec_id = 60\nlocal_iso_id = 1\nspecies = \"XY\"\nmass_u = 40\npartition_sums = \"q.txt\"\n";

    private static readonly SpectralLine Target = new(new(1, 1), 7185.5973, 5.931e-22, 0.0413, 0.195, 1045.0578, 0.65, -0.013459);
    private static readonly string Sums =
        string.Concat(Enumerable.Range(1, 300).Select(i => $"{10 * i,5}    {0.03 * Math.Pow(10 * i, 1.5):0.0000}\r\n"));

    [Theory]
    [InlineData(Lines)]
    [InlineData("H2O lines\n\n# from HITRAN\nNU;sw;a;Molec_ID;local_iso_id;gamma_air "
        + "(cm-1/atm);gamma_self;elower;n_air;delta_air;\r\ncm-1;cm;;;;;;;;\n;;;\n"
        + "7185,5973;5,931E-22;\"x;y\";1;1;0,0413;0,195;1045,0578;0,65;-0,013459;")]
    [InlineData("# molec_id local_iso_id nu sw gamma_air gamma_self elower n_air delta_air\n 1  1\t7185.5973 5.931D-22 "
        + ".0413 .195 1045.0578 .65 -.013459\n")]
    [InlineData(Record + "          1 0 1          0 0 0  6  6  0        6  6  1      465553301828 7 1 7    13.0   13.0\r\n")]
    [InlineData(Record + ",0.05,#\n\n")]
    [InlineData("11 7185.597300 5.931E-22 7.500E-01.04130.195 1045.05780.65-.013459")]
    public void Every_form_gives_the_same_line(string list) => Assert.Equal([Target], Read(list));

    [Fact]
    public void The_oddities_of_par_files_are_valid()
    {
        var lines = Read(" 20 7185.597300 2.700-164 7.500E-01.00000.000   -1.0000-.250.000000\n 2B" + Record[3..]);

        Assert.Equal(new(new(2, 10), 7185.5973, 2.7e-164, 0, 0, -1, -0.25, 0), lines[0]);
        Assert.Equal(new(2, 12), lines[1].Isotopologue);
    }

    [Theory]
    [InlineData("molec_id,local_iso_id,nu,sw,gamma_air,elower,n_air\n", "list:1: the header lacks gamma_self")]
    [InlineData(Header, "list: the list has no lines")]
    [InlineData(Header + "1,1,7185.6,5e-22,0.04,0.2\n", "list:2: elower is missing")]
    [InlineData(Lines + "1,1,71x5.6,5e-22,0.04,0.2,1045,0.6,0\n", "list:3: nu is '71x5.6'")]
    [InlineData(Header + "1,1,7185.6,nan,0.04,0.2,1045,0.6,0\n", "list:2: sw is 'nan'")]
    [InlineData(Header + "1,1,7185.6,0.0147,0.04,0.2,1045,0.6,0\n", "list:2: sw is 0.0147. It must be a strength in cm/molecule")]
    [InlineData(Header + "1,1,7185.6,5e-22,-0.04,0.2,1045,0.6,0\n", "list:2: gamma_air is -0.04")]
    [InlineData(Header + "1,1,7185,6,5e-22,0,04,0,2,1045,0,6,0\n", "list:2: the row has more cells")]
    [InlineData(Record + "\n 11 7185.597300 5.931E-22 7.5\n", "list:2: the record is cut short")]
    [InlineData("1,1,7185.6,5e-22,0.04,0.2,1045,0.6,0\n", "list: this is not a line list")]
    public void A_broken_list_is_refused_with_its_line(string list, string expected) =>
        Assert.StartsWith(expected, Assert.Throws<InputException>(() => Read(list)).Message, StringComparison.Ordinal);

    [Fact]
    public void A_dense_list_is_pruned_and_its_weak_strangers_need_no_table()
    {
        var weak = Enumerable.Range(
            0,
            8000).Select(i =>
                $" 1{(i % 50 == 0 ? 7 : 1)}{7145.6 + i * 0.01,12:0.000000} "
                + $"{(i % 50 == 0 ? "1.000E-40" : "1.000E-31")}{Record[25..]}\n");

        var kept = Load(lines: string.Concat(weak) + Record).Lasers[0].Settings.Lines.Lines;

        Assert.Contains(Target, kept);
        Assert.InRange(kept.Length, 1, LineSelection.MaxLines);
    }

    [Fact]
    public void A_short_list_may_have_weak_strangers_too() =>
        Assert.Equal(
            [Target], Load(lines: Lines + "1,7,7185.7,1e-35,0.04,0.2,100,0.6,0\n").Lasers[0].Settings.Lines.Lines.ToArray());

    [Fact]
    public void An_absorber_that_is_not_built_in_takes_a_table()
    {
        var list = Lines.Replace("\n1,1,", "\n60,1,", StringComparison.Ordinal);
        Folder.Write("q.txt", "T Q\n" + Sums);

        Assert.Contains(
            "molecule 60, isotopologue 1, whose partition sum is not built in",
            Mistakes(lines: list)[0],
            StringComparison.Ordinal);
        var absorber = Assert.Single(Load(Plant + OwnAbsorber, list).Lasers[0].Settings.Lines.Isotopologues);
        Assert.Equal(("XY", 40), (absorber.Species, absorber.MassU));
        Assert.Equal(0.03 * Math.Pow(1234, 1.5), absorber.PartitionSum.At(1234), 0.01);
    }

    [Theory]
    [InlineData(Lines + "1,2,7185.4,9e-24,0.078,0.315,1474.9,0.89,0\n")]
    [InlineData(Record + "\n" + Record + "\n")]
    public Task A_damaged_list_is_read_or_refused(string list) =>
        Mutations.SurviveAsync(Encoding.UTF8.GetBytes(list), bytes =>
            LineListReader.Read(new MemoryStream(bytes), "list", 7000, 8000));

    [Fact]
    public Task A_damaged_partition_table_is_read_or_refused() =>
        Mutations.SurviveAsync(Encoding.UTF8.GetBytes(string.Join('\n', Sums.Split('\n')[..40])), bytes =>
            PartitionTableReader.Read(new MemoryStream(bytes), "q.txt"));

    private static List<SpectralLine> Read(string list) =>
        LineListReader.Read(new MemoryStream(Encoding.UTF8.GetBytes(list)), "list", 7000, 8000);
}
