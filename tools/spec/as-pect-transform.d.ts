declare module "@as-pect/transform" {
  export default class AsPectTransform {}
}
