# Crashes a GenServer that has a password in its state, and then waits to be stopped.
defmodule Shop.Cart do
  use GenServer

  @impl true
  def init(state), do: {:ok, state}

  @impl true
  def handle_cast(:checkout, state), do: {:noreply, Map.fetch!(state, :id)}
end

state = %{user: "ann", password: System.fetch_env!("PASSWORD")}
{:ok, cart} = GenServer.start(Shop.Cart, state, name: Shop.Cart)
GenServer.cast(cart, :checkout)

System.trap_signal(:sigterm, fn ->
  IO.puts(:stderr, "last words")
  System.halt(7)
end)

IO.puts(:stderr, "ready")
Process.sleep(:infinity)
