import icon from '../icon.svg';

export function Brand() {
  return (
    <a className="brand" href="#/">
      <img src={icon} alt="" width={26} height={26} /> Lifeline
    </a>
  );
}
