const TAX = { DE: { rate: 0.19 }, FR: { rate: 0.2 }, IN: { rate: 0.18 } };

export const THANKS = "Thank you for your order.";

export function totalCents(cart) {
  const net = cart.items.reduce((sum, item) => sum + item.cents * item.quantity, 0);
  const rate = cart.country in TAX ? TAX[cart.country].rate : 0;
  return Math.round(net * (1 + rate));
}
