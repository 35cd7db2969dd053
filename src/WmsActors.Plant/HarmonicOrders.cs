using WmsActors.Signals;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Plant;

/// <summary>The rules for a choice of orders, whether a plant file or a command line makes it.</summary>
public static class HarmonicOrders
{
    /// <summary>Why these orders cannot be used, or null if they can.</summary>
    public static string? ProblemWith(IReadOnlyCollection<int> orders, int highestOrder, RetrievalMethod method)
    {
        foreach (var order in orders)
        {
            if (order < 2 || order % 2 != 0)
                return $"order {order} cannot be used: orders are even, from 2 up";
            if (order > highestOrder)
                return $"order {order} is not below the Nyquist frequency: at this sample_rate_hz and modulation_hz the "
                    + $"highest is {highestOrder}";
        }

        if (orders.Count > DemodulationPlan.MaxOrders)
            return $"there are {orders.Count} orders, and the limit is {DemodulationPlan.MaxOrders}";
        return orders.Distinct().Count() < orders.Count ? "an order is listed twice" : method.ProblemWith(orders);
    }
}
