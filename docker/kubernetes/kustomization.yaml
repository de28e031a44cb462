# kubectl create secret generic famid --from-literal=token="$(openssl rand -hex 32)"
# kubectl apply -k docker/kubernetes
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - daemon.yaml
  - service.yaml
images:
  - name: famid
    newName: famid # where you pushed it
    newTag: local
